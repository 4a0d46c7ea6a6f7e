// One mode's dual variables: a vector per edge, as long as a slice.
#pragma once

#include <utility>
#include <vector>

#include "coco/solve/certificate.h"
#include "coco/solve/tiles.h"

namespace coco {

// Holds the present iterate and its last change, tile after tile. An iterate is stored unprojected,
// beside a factor per edge, because the projection needs the norm over all tiles. The change serves
// only the momentum and tends to zero, so half the digits do for it.
template <class T>
class Duals {
 public:
  // All zero. `steps` has a step size per edge. `problem` must outlive this.
  Duals(const Problem& problem, Index mode, std::vector<double> steps, const Runtime& runtime)
      : graph_(&problem.graphs[mode]),
        tiles_(problem, mode),
        exact_tiles_(problem, mode),
        steps_(std::move(steps)),
        present_(edges() * tiles_.padded_columns() + kAhead),
        change_(present_.size()),
        squares_(edges() * tiles_.count()),
        norms_(edges()),
        factors_(edges()),
        previous_factors_(edges()) {
    tiles_.for_each(runtime, edges(), [&](const Tile& tile, T* /*rows*/, auto /*lanes*/) {
      std::fill_n(&present_[tile.first * edges()], tile.width * edges(), T{0});
      std::fill_n(&change_[tile.first * edges()], tile.width * edges(), Short<T>{0});
    });
  }

  // Takes over an iterate held in another precision.
  template <class Other>
  Duals(const Problem& problem, Index mode, Duals<Other> other, const Runtime& runtime)
      : Duals(problem, mode, other.steps_, runtime) {
    std::copy(other.present_.begin(), other.present_.end() - other.kAhead, present_.begin());
    norms_ = other.norms_;
    factors_ = other.factors_;
  }

  // A projected gradient step from the point `momentum` past the present iterate, whose primal
  // image is `u`. The step sizes are multiplied by `boost`.
  void step(const Buffer<T>& u, double gamma, double momentum, double boost,
            const Runtime& runtime) {
    const Index count = edges();
    tiles_.for_each(runtime, count, [&](const Tile& tile, T* rows, auto lanes) COCO_INLINE {
      using P = Packet<T, lanes>;
      tiles_.template load<lanes>(tile, u.data(), rows);
      const Index width = tile.width;
      T* present = &present_[tile.first * count];
      Short<T>* change = &change_[tile.first * count];
      T* squares = &squares_[tile.index * count];
      const Edge* edge = graph_->data();
      for (Index e = 0; e < count; ++e, present += width, change += width) {
        const T carry = static_cast<T>(momentum * previous_factors_[e]);
        const T keep =
            static_cast<T>(factors_[e] - 1 + momentum * (factors_[e] - previous_factors_[e]));
        const T step = static_cast<T>(boost * steps_[e]);
        const T* head = rows + edge[e].i * width;
        const T* tail = rows + edge[e].j * width;
        typename P::Value total = {};
        for (Index c = 0; c < width; c += lanes) {
          __builtin_prefetch(present + c + kAhead, 1);
          __builtin_prefetch(change + c + kAhead, 1);
          typename P::Value last;
          P::widen(change + c, last);
          const typename P::Value old = P::at(present + c);
          P::shorten(keep * old + carry * last + step * (P::at(head + c) - P::at(tail + c)),
                     change + c);
          P::widen(change + c, last);
          const typename P::Value moved = old + last;
          P::at(present + c) = moved;
          total += moved * moved;
        }
        squares[e] = P::sum(total);
      }
    });
    std::swap(factors_, previous_factors_);
    combine_norms(squares_, norms_);
    for (Index e = 0; e < count; ++e) {
      const double bound = radius((*graph_)[e], gamma);
      factors_[e] = norms_[e] <= bound ? 1 : bound / norms_[e];
    }
  }

  // Becomes the dual solution on the edges that `u`, the solution at `gamma`, leaves unfused.
  // Must start from zero.
  void align(const Buffer<T>& u, double gamma, const Runtime& runtime) {
    step(u, gamma, 0, 1, runtime);
    for (Index e = 0; e < edges(); ++e) {
      if (norms_[e] > 1e-15) factors_[e] = radius((*graph_)[e], gamma) / norms_[e];
    }
  }

  ModeDuals release() const {
    ModeDuals out{Buffer<float>(edges() * tiles_.columns()), norms_, factors_};
    for (Index t = 0; t < tiles_.count(); ++t) {
      const Tile tile = tiles_.tile(t);
      for (Index e = 0; e < edges(); ++e) {
        const T* present = &present_[tile.first * edges() + e * tile.width];
        for (Index c = 0; c < tile.columns; ++c) {
          const Index column = tile.first + c;
          out.values[e * tiles_.columns() + column] =
              static_cast<float>(present[c] / tiles_.root(column));
        }
      }
    }
    return out;
  }

  // Takes the duals of a problem with the same edges, whose columns are merged as in `columns`.
  void adopt(const ModeDuals& coarse, const Cells& columns, const Runtime& runtime) {
    const Index width = length(coarse.values) / edges();
    tiles_.for_each(runtime, edges(), [&](const Tile& tile, T* /*rows*/, auto /*lanes*/) {
      for (Index e = 0; e < edges(); ++e) {
        T* present = &present_[tile.first * edges() + e * tile.width];
        for (Index c = 0; c < tile.columns; ++c) {
          const Index column = tile.first + c;
          present[c] =
              coarse.values[e * width + static_cast<Index>(columns[column])] * tiles_.root(column);
        }
      }
    });
    norms_ = coarse.norms;
    factors_ = coarse.factors;
  }

  // Multiplies the iterate by `ratio` on the edges that are not fused, and projects.
  void rescale(double ratio, double gamma) {
    for (Index e = 0; e < edges(); ++e) {
      if (norms_[e] == 0) continue;
      const double wanted = factors_[e] == 1 ? 1 : factors_[e] * ratio;
      factors_[e] = std::min(wanted, radius((*graph_)[e], gamma) / norms_[e]);
    }
  }

  // Adds this mode's part of A'lambda, per original cell, to `flow`.
  void add_flow(Buffer<T>& flow, const Runtime& runtime) const {
    gather<T, false>(tiles_, flow, nullptr, runtime);
  }

  // The same in double precision throughout. Returns each edge's norm, as exactly.
  std::vector<double> add_exact_flow(Cells& flow, const Runtime& runtime) const {
    Cells squares(squares_.size());
    gather<double, true>(exact_tiles_, flow, squares.data(), runtime);
    std::vector<double> norms(edges());
    combine_norms(squares, norms);
    for (Index e = 0; e < edges(); ++e) norms[e] *= factors_[e];
    return norms;
  }

  // An edge's difference variable is exactly zero when the projection leaves its point unchanged.
  bool is_fused(Index edge) const { return factors_[edge] == 1; }

 private:
  template <class Other>
  friend class Duals;

  // How far ahead the passes ask for memory, which the processor does too timidly by itself.
  static constexpr Index kAhead = 4096 / sizeof(T);

  Index edges() const { return length(*graph_); }

  template <class Sum, bool WithNorms>
  void gather(const Tiles<Sum>& tiles, Buffer<Sum>& flow, double* squares,
              const Runtime& runtime) const {
    const Index count = edges();
    tiles.for_each(runtime, count, [&](const Tile& tile, Sum* rows, auto lanes) COCO_INLINE {
      using P = Packet<Sum, lanes>;
      tiles.clear(tile, rows);
      const Index width = tile.width;
      const T* present = &present_[tile.first * count];
      const Edge* edge = graph_->data();
      for (Index e = 0; e < count; ++e, present += width) {
        const Sum factor = static_cast<Sum>(factors_[e]);
        Sum* head = rows + edge[e].i * width;
        Sum* tail = rows + edge[e].j * width;
        typename P::Value total = {};
        for (Index c = 0; c < width; c += lanes) {
          __builtin_prefetch(present + c + kAhead);
          const auto value =
              __builtin_convertvector((Packet<T, lanes>::at(present + c)), typename P::Value);
          P::at(head + c) += factor * value;
          P::at(tail + c) -= factor * value;
          if constexpr (WithNorms) total += value * value;
        }
        if constexpr (WithNorms) squares[tile.index * count + e] = P::sum(total);
      }
      tiles.template add<lanes>(tile, rows, flow.data());
    });
  }

  const Graph* graph_;
  Tiles<T> tiles_;
  Tiles<double> exact_tiles_;
  std::vector<double> steps_;
  Buffer<T> present_;
  Buffer<Short<T>> change_;
  Buffer<T> squares_;
  std::vector<double> norms_;  // Of the present iterate, before projection.
  std::vector<double> factors_;
  std::vector<double> previous_factors_;
};

}  // namespace coco
