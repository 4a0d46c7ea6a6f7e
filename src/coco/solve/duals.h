// One mode's dual variables: a vector per edge, as long as a slice.
#pragma once

#include <Eigen/Core>
#include <limits>
#include <vector>

#include "coco/solve/certificate.h"
#include "coco/solve/kernels.h"
#include "coco/solve/tiles.h"

namespace coco {

// The primal side of a dual step, which takes its gradient at `u + lead`.
template <class T>
struct Primal {
  Buffer<T> u;
  Buffer<T> lead;
  // Within a step it holds the sums, a mode's flow tile after tile. Between steps it has room for
  // the whole flow in double precision.
  Cells scratch;

  T* sums() { return reinterpret_cast<T*>(scratch.data()); }
  void make_room(std::size_t sums) {
    const std::size_t needed = std::max(sums * sizeof(T) / sizeof(double), u.size());
    if (scratch.size() >= needed) return;
    scratch = Cells();
    scratch.resize(needed);
  }
};

// Holds the present iterate and its last change, tile after tile. An iterate is stored unprojected,
// beside a factor per edge, because the projection needs the norm over all tiles.
template <class T>
class Duals {
 public:
  // All zero. `steps` has a step size per edge.
  Duals(const Problem& problem, Index mode, const std::vector<double>& steps,
        const Runtime& runtime)
      : edges_(problem.graphs[mode]),
        count_(length(edges_)),
        tiles_(problem, mode),
        exact_tiles_(problem, mode) {
    if (count_ % 2 == 1) edges_.push_back({0, 0, 0});
    present_.resize(length(edges_) * tiles_.padded_columns() + kAhead<T>);
    changes_.resize(length(edges_) / 2 * tiles_.padded_columns() + kAhead<T>);
    squares_.resize(length(edges_), tiles_.count());
    steps_ = radii_ = norms_ = factors_ = previous_factors_ = PerEdge::Zero(length(edges_));
    std::copy(steps.begin(), steps.end(), steps_.data());
    tiles_.for_each(runtime, count_, [&](const Tile& tile, T* /*rows*/, auto /*lanes*/) {
      std::fill_n(present(tile), tile.width * length(edges_), T{0});
      std::fill_n(changes(tile), tile.width * length(edges_) / 2, Bits<T>{0});
    });
  }

  // Takes over an iterate held in another precision.
  template <class Other>
  Duals(const Problem& problem, Index mode, Duals<Other> other, const Runtime& runtime)
      : Duals(problem, mode, {other.steps_.data(), other.steps_.data() + other.count_}, runtime) {
    std::copy(other.present_.begin(), other.present_.end() - kAhead<Other>, present_.begin());
    norms_ = other.norms_.template cast<T>();
    factors_ = other.factors_.template cast<T>();
  }

  // A projected gradient step from the point `momentum` past the present iterate, with the step
  // sizes multiplied by `boost`. Takes the flow of that step from `out`, which may be the lead.
  void step(Primal<T>& primal, double momentum, double boost, Buffer<T>& out,
            const Runtime& runtime) {
    advance(primal, static_cast<T>(momentum), static_cast<T>(boost), runtime);
    // Most edges within clusters have kept their factor, and need no second visit.
    const PerEdge excess = previous_factors_.min(1) - factors_;
    std::vector<int> changed(count_ + kEdgesAhead);
    Index count = 0;
    for (int e = 0; e < count_; ++e) {
      changed[count] = e;
      count += static_cast<Index>(excess[e] != 0);
    }
    tiles_.for_each(runtime, count_, [&](const Tile& tile, T* /*rows*/, auto lanes) COCO_INLINE {
      const T* duals = present(tile);
      T* sums = primal.sums() + tile.first * tiles_.slices();
      for (Index c = 0; c < count; ++c) {
        const Index e = changed[c];
        const Index later = changed[c + kEdgesAhead];
        fetch_ahead(tile, edges_, later, sums);
        send<lanes>(edges_[e], excess[e], tile.width, duals + e * tile.width,
                    duals + later * tile.width, sums);
      }
      tiles_.template add<lanes>(tile, sums, out.data());
    });
  }

  // Becomes the dual solution on the edges that `primal`, the solution at `gamma`, leaves unfused.
  // Must start from zero.
  void align(Primal<T>& primal, double gamma, const Runtime& runtime) {
    rescale(1, gamma);
    advance(primal, 0, 1, runtime);
    factors_ = (norms_ > static_cast<T>(1e-15)).select(radii_ / norms_, factors_);
  }

  ModeDuals release() const {
    ModeDuals out{Buffer<float>(count_ * tiles_.columns()),
                  {norms_.data(), norms_.data() + count_},
                  {factors_.data(), factors_.data() + count_}};
    for (Index t = 0; t < tiles_.count(); ++t) {
      const Tile tile = tiles_.tile(t);
      for (Index e = 0; e < count_; ++e) {
        for (Index c = 0; c < tile.columns; ++c) {
          const Index column = tile.first + c;
          out.values[e * tiles_.columns() + column] =
              static_cast<float>(present(tile)[e * tile.width + c] / tiles_.root(column));
        }
      }
    }
    return out;
  }

  // Takes the duals of a problem with the same edges, whose columns are merged as in `columns`.
  void adopt(const ModeDuals& coarse, const Cells& columns, const Runtime& runtime) {
    const Index width = length(coarse.values) / count_;
    tiles_.for_each(runtime, count_, [&](const Tile& tile, T* /*rows*/, auto /*lanes*/) {
      for (Index e = 0; e < count_; ++e) {
        T* dual = present(tile) + e * tile.width;
        for (Index c = 0; c < tile.columns; ++c) {
          const Index column = tile.first + c;
          dual[c] =
              coarse.values[e * width + static_cast<Index>(columns[column])] * tiles_.root(column);
        }
      }
    });
    std::copy(coarse.norms.begin(), coarse.norms.end(), norms_.data());
    std::copy(coarse.factors.begin(), coarse.factors.end(), factors_.data());
  }

  // Moves to `gamma`: multiplies the iterate by `ratio` on the edges that are not fused, and
  // projects. A radius too small or large to square is brought in.
  void rescale(double ratio, double gamma) {
    const double least = std::sqrt(std::numeric_limits<T>::min());
    for (Index e = 0; e < count_; ++e) {
      const double bound = radius(edges_[e], gamma);
      radii_[e] = static_cast<T>(bound < least ? 0 : std::min(bound, 1 / least));
      if (norms_[e] == 0) continue;
      const T wanted = factors_[e] == 1 ? 1 : factors_[e] * static_cast<T>(ratio);
      factors_[e] = std::min(wanted, radii_[e] / norms_[e]);
    }
  }

  // Adds this mode's part of A'lambda, per original cell, to `flow`, in double precision
  // throughout. Returns each edge's norm, as exactly.
  std::vector<double> add_flow(Cells& flow, const Runtime& runtime) const {
    Cells squares(count_ * tiles_.count());
    exact_tiles_.for_each(runtime, count_,
                          [&](const Tile& tile, double* sums, auto lanes) COCO_INLINE {
                            exact_tiles_.clear(tile, sums);
                            const T* dual = present(tile);
                            for (Index e = 0; e < count_; ++e, dual += tile.width) {
                              fetch_ahead(tile, edges_, e + kEdgesAhead, sums);
                              squares[tile.index * count_ + e] = send<lanes, T, double>(
                                  edges_[e], factors_[e], tile.width, dual, dual + kAhead<T>, sums);
                            }
                            exact_tiles_.add<lanes>(tile, sums, flow.data());
                          });
    std::vector<double> norms = combine_norms(squares, count_);
    for (Index e = 0; e < count_; ++e) norms[e] *= factors_[e];
    return norms;
  }

  // An edge's difference variable is exactly zero when the projection leaves its point unchanged.
  bool is_fused(Index edge) const { return norms_[edge] <= radii_[edge]; }

  // A step moves an edge's dual by about its factor times what it would move a fused one. The
  // factors are 0 before the first step.
  bool is_weak() const {
    const T largest = factors_.head(count_).maxCoeff();
    return largest > 0 && 2 * largest < 1;
  }

 private:
  template <class Other>
  friend class Duals;
  using PerEdge = Eigen::Array<T, Eigen::Dynamic, 1>;

  T* present(const Tile& tile) { return &present_[tile.first * length(edges_)]; }
  const T* present(const Tile& tile) const { return &present_[tile.first * length(edges_)]; }
  Bits<T>* changes(const Tile& tile) { return &changes_[tile.first * length(edges_) / 2]; }

  // The step and its projection. The flow that it leaves in `primal.sums()` is right for the edges
  // whose factor has not changed.
  void advance(Primal<T>& primal, T momentum, T boost, const Runtime& runtime) {
    const PerEdge factor = factors_.min(1);
    const PerEdge keep = factors_ - factor + momentum * (factors_ - previous_factors_);
    const PerEdge carry = momentum * previous_factors_;
    const PerEdge step = boost * steps_;
    const StepTerms<T> terms{edges_.data(), keep.data(), carry.data(), factor.data(), step.data()};
    primal.make_room(tiles_.slices() * tiles_.padded_columns());
    tiles_.for_each(runtime, count_, [&](const Tile& tile, T* rows, auto lanes) COCO_INLINE {
      T* sums = primal.sums() + tile.first * tiles_.slices();
      tiles_.template load<lanes>(tile, rows, primal.u.data(), primal.lead.data());
      tiles_.clear(tile, sums);
      step_edges<lanes>(terms, edges_, tile, rows, present(tile), changes(tile), sums,
                        &squares_(0, tile.index));
    });
    norms_ = squares_.col(0);
    for (Index t = 1; t < squares_.cols(); ++t) norms_ += squares_.col(t);
    norms_ = norms_.sqrt();
    factors_.swap(previous_factors_);
    factors_ = radii_ / norms_.max(radii_).max(std::numeric_limits<T>::min());
  }

  Graph edges_;  // An idle one at the end makes their number even.
  Index count_;  // Without it.
  Tiles<T> tiles_;
  Tiles<double> exact_tiles_;
  Buffer<T> present_;
  Buffer<Bits<T>> changes_;
  Eigen::Array<T, Eigen::Dynamic, Eigen::Dynamic> squares_;  // Per edge and tile.
  PerEdge steps_;
  PerEdge radii_;
  PerEdge norms_;  // Of the present iterate, before projection.
  PerEdge factors_;
  PerEdge previous_factors_;
};

}  // namespace coco
