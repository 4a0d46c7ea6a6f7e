// The inner loops over one mode's dual variables.
#pragma once

#include <array>
#include <limits>

#include "coco/solve/tiles.h"

namespace coco {

// How far ahead the loops ask for memory, which the processor does too timidly by itself.
template <class T>
constexpr Index kAhead = 4096 / sizeof(T);

// Adds to `sums` the flow of `factor` times one edge's `dual`. Returns the dual's sum of squares.
template <int Lanes, class T, class Sum>
COCO_INLINE inline Sum send(const Edge& edge, Sum factor, const Sum* shares, const Tile& tile,
                            const T* dual, Sum* sums) {
  using P = Packet<Sum, Lanes>;
  const Index width = tile.width;
  const Sum to_head = factor * shares[edge.i];
  const Sum to_tail = factor * shares[edge.j];
  Sum* head = sums + edge.i * tile.pitch;
  Sum* tail = sums + edge.j * tile.pitch;
  typename P::Value squares = {};
  for (Index c = 0; c < width; c += Lanes) {
    const auto value =
        __builtin_convertvector((*Packet<T, Lanes>::at(dual + c)), typename P::Value);
    *P::at(head + c) += to_head * value;
    *P::at(tail + c) -= to_tail * value;
    squares += value * value;
  }
  return P::sum(squares);
}

// An edge's dual variable is `factor` times a stored vector of length `norm`.
template <class T>
struct EdgeState {
  T step = 0;
  T radius = 0;
  T norm = 0;
  T factor = 0;
  T previous_factor = 0;

  COCO_INLINE void project(T new_norm) {
    norm = new_norm;
    previous_factor = factor;
    factor = radius / std::max({norm, radius, std::numeric_limits<T>::min()});
  }
};

// A projected gradient step on each edge, from the point `momentum` past the present iterate.
template <class T>
struct Sweep {
  static constexpr Index kMostEdges = 256;

  const Graph& edges;
  EdgeState<T>* states;
  T* duals;
  T* changes;  // The last moves.
  Tile tile;   // Of whole slices.
  const T* shares;
  const T* rows;  // The slices at which the gradient is taken.
  T* sums;        // Loses the flow of each move beyond the inertia. May be `rows`.
  T momentum;
  T boost;  // Multiplies the step sizes.

  // Steps up to kMostEdges edges that share no slice. The projection needs a dual's whole norm, so
  // a first visit assumes that its factor will stay. Within clusters it does.
  template <int Lanes>
  COCO_INLINE void run(Index begin, Index end) const {
    if constexpr (Lanes > 2) {
      if (tile.width % Lanes != 0) return run<Lanes / 2>(begin, end);
    }
    for (Index e = begin; e < end; ++e) {
      fetch_ahead(tile, edges, e + kEdgesAhead, sums);
      states[e].norm = move<Lanes>(e);
    }
    std::array<Index, kMostEdges> changed;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    Index count = 0;
    for (Index e = begin; e < end; ++e) {
      states[e].project(std::sqrt(states[e].norm));
      changed[count] = e;
      count += static_cast<Index>(excess(states[e]) != 0);
    }
    for (Index c = 0; c < count; ++c) {
      const Index e = changed[c];
      send<Lanes>(edges[e], excess(states[e]), shares, tile, duals + e * tile.width, sums);
    }
  }

 private:
  COCO_INLINE static T excess(const EdgeState<T>& state) {
    return std::min(state.previous_factor, T{1}) - state.factor;
  }

  // Moves an edge's stored vector, and returns its new sum of squares.
  template <int Lanes>
  COCO_INLINE T move(Index e) const {
    using P = Packet<T, Lanes>;
    using Value = typename P::Value;
    // Longer sums would round too much, and any overshoot of a radius costs the bound.
    constexpr Index kLongestSum = 32 * Lanes;
    const EdgeState<T> state = states[e];
    const T factor = std::min(state.factor, T{1});
    const T keep = state.factor - factor + momentum * (state.factor - state.previous_factor);
    const T carry = momentum * state.previous_factor;
    const T step = boost * state.step;
    const Index width = tile.width;
    const T head_share = shares[edges[e].i];
    const T tail_share = shares[edges[e].j];
    const T* head = rows + edges[e].i * width;
    const T* tail = rows + edges[e].j * width;
    T* head_sum = sums + edges[e].i * width;
    T* tail_sum = sums + edges[e].j * width;
    T* dual = duals + e * width;
    T* last = changes + e * width;
    double total = 0;
    for (Index c = 0; c < width;) {
      Value squares = {};
      for (const Index end = std::min(c + kLongestSum, width); c < end; c += Lanes) {
        __builtin_prefetch(dual + c + kAhead<T>, 1);
        __builtin_prefetch(last + c + kAhead<T>, 1);
        const Value old = *P::at(dual + c);
        const Value inertia = keep * old + carry * *P::at(last + c);
        const Value change =
            inertia + (factor - 1) * old + step * (*P::at(head + c) - *P::at(tail + c));
        const Value moved = old + change;
        const Value flow = factor * change - inertia;
        *P::at(last + c) = change;
        *P::at(dual + c) = moved;
        *P::at(head_sum + c) -= head_share * flow;
        *P::at(tail_sum + c) += tail_share * flow;
        squares += moved * moved;
      }
      total += P::sum(squares);
    }
    return static_cast<T>(total);
  }
};

}  // namespace coco
