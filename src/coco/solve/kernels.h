// The inner loops over one tile of one mode's dual variables. `rows` and `sums` hold the tile's
// slices, and `duals` its edges, `width` numbers each.
#pragma once

#include "coco/solve/tiles.h"

namespace coco {

// How far ahead the loops ask for memory, which the processor does too timidly by itself.
template <class T>
constexpr Index kAhead = 4096 / sizeof(T);

// Per edge, the numbers that make one step. With `inertia` = keep * dual + carry * last change, the
// next change is inertia + (factor - 1) * dual + step * the difference of the edge's slices.
template <class T>
struct StepTerms {
  const Edge* edges;
  const T* keep;
  const T* carry;
  const T* factor;
  const T* step;
};

template <class T, int Lanes>
class EdgeStep {
  using P = Packet<T, Lanes>;
  using Value = typename P::Value;

 public:
  COCO_INLINE EdgeStep(const StepTerms<T>& terms, Index e, Index width, T* duals)
      : keep_(terms.keep[e]),
        carry_(terms.carry[e]),
        factor_(terms.factor[e]),
        step_(terms.step[e]),
        head_(terms.edges[e].i * width),
        tail_(terms.edges[e].j * width),
        dual_(duals + e * width) {}

  // Turns the last `change` of the columns from `c` into the next.
  COCO_INLINE void propose(Index c, const T* rows, Value& change) {
    __builtin_prefetch(dual_ + c + kAhead<T>, 1);
    old_ = P::at(dual_ + c);
    inertia_ = keep_ * old_ + carry_ * change;
    change = inertia_ + (factor_ - 1) * old_ +
             step_ * (P::at(rows + head_ + c) - P::at(rows + tail_ + c));
  }

  // Takes from `sums` the flow of the move beyond the inertia, were the factor to stay.
  COCO_INLINE void apply(Index c, const Value& change, T* sums) {
    const Value moved = old_ + change;
    const Value flow = factor_ * change - inertia_;
    P::at(dual_ + c) = moved;
    squares_ += moved * moved;
    P::at(sums + head_ + c) -= flow;
    P::at(sums + tail_ + c) += flow;
  }

  COCO_INLINE T squares() const { return P::sum(squares_); }

 private:
  T keep_, carry_, factor_, step_;
  Index head_, tail_;
  T* dual_;
  Value old_ = {}, inertia_ = {}, squares_ = {};
};

// Steps an even number of `edges`, and notes their new `squares`. A change serves only the momentum
// and tends to zero, so half the digits do for it, and two edges share one of the `changes`.
template <int Lanes, class T>
COCO_INLINE inline void step_edges(const StepTerms<T> terms, const Graph& edges, const Tile tile,
                                   const T* rows, T* duals, Bits<T>* changes, T* sums, T* squares) {
  using P = Packet<T, Lanes>;
  const Index count = length(edges);
  const Index width = tile.width;
  for (Index e = 0; e < count; e += 2, changes += width) {
    fetch_ahead(tile, edges, e + kEdgesAhead, rows, sums);
    fetch_ahead(tile, edges, e + kEdgesAhead + 1, rows, sums);
    EdgeStep<T, Lanes> first(terms, e, width, duals);
    EdgeStep<T, Lanes> second(terms, e + 1, width, duals);
    for (Index c = 0; c < width; c += Lanes) {
      __builtin_prefetch(changes + c + kAhead<T>, 1);
      typename P::Value one;
      typename P::Value other;
      P::unpack(changes + c, one, other);
      first.propose(c, rows, one);
      second.propose(c, rows, other);
      P::pack(one, other, changes + c);
      first.apply(c, one, sums);
      second.apply(c, other, sums);
    }
    squares[e] = first.squares();
    squares[e + 1] = second.squares();
  }
}

// Adds to `sums` the flow of `factor` times one edge's `dual`, and asks for the memory at `next`.
// Returns the dual's sum of squares.
template <int Lanes, class T, class Sum>
COCO_INLINE inline Sum send(const Edge& edge, Sum factor, Index width, const T* dual, const T* next,
                            Sum* sums) {
  using P = Packet<Sum, Lanes>;
  Sum* head = sums + edge.i * width;
  Sum* tail = sums + edge.j * width;
  typename P::Value squares = {};
  for (Index c = 0; c < width; c += Lanes) {
    __builtin_prefetch(next + c);
    const auto value = __builtin_convertvector((Packet<T, Lanes>::at(dual + c)), typename P::Value);
    P::at(head + c) += factor * value;
    P::at(tail + c) -= factor * value;
    squares += value * value;
  }
  return P::sum(squares);
}

}  // namespace coco
