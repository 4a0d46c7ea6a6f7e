// One mode's dual variables: a vector per edge, as long as a slice.
#pragma once

#include <Eigen/Core>
#include <limits>
#include <vector>

#include "coco/solve/certificate.h"
#include "coco/solve/kernels.h"
#include "coco/solve/matchings.h"
#include "coco/solve/rows.h"

namespace coco {

// The primal side of a dual step, which takes its gradient at `ahead`.
template <class T>
struct Primal {
  Buffer<T> u;
  Buffer<T> ahead;
  // Within a step it holds a mode's slices. Between steps it has room for the whole flow in double
  // precision.
  Cells scratch;

  T* make_room(std::size_t count) {
    const std::size_t needed = std::max(count * sizeof(T) / sizeof(double), u.size());
    if (scratch.capacity() < needed) scratch = Cells();
    scratch.resize(needed);
    return reinterpret_cast<T*>(scratch.data());
  }
};

// Holds the present iterate and its last change, edge after edge. An iterate is stored unprojected,
// beside a factor per edge, so that its rounded change is exact.
template <class T>
class Duals {
 public:
  // All zero. `steps` has a step size per edge.
  Duals(const Problem& problem, Index mode, const std::vector<double>& steps,
        const Runtime& runtime)
      : edges_(problem.graphs[mode]),
        matchings_(edges_, problem.shape[mode]),
        rows_(problem, mode),
        exact_tiles_(problem, mode),
        width_(rows_.whole().width),
        present_(length(edges_) * width_ + kAhead<T>),
        changes_(present_.size()) {
    states_.reserve(steps.size());
    for (const double step : steps) states_.push_back({static_cast<T>(step)});
    runtime.sum(length(present_), [&](Index begin, Index end) {
      std::fill_n(&present_[begin], end - begin, T{0});
      std::fill_n(&changes_[begin], end - begin, T{0});
      return 0.0;
    });
  }

  // Takes over an iterate held in another precision.
  template <class Other>
  Duals(const Problem& problem, Index mode, Duals<Other> other, const Runtime& runtime)
      : Duals(problem, mode, {}, runtime) {
    std::copy(other.present_.begin(), other.present_.end() - kAhead<Other>, present_.begin());
    for (const EdgeState<Other>& state : other.states_) {
      states_.push_back({static_cast<T>(state.step), 0, static_cast<T>(state.norm),
                         static_cast<T>(state.factor)});
    }
  }

  // Steps the edges in turn, each seeing the steps before it, from the point `momentum` past the
  // present iterate. Takes their flow from the point ahead, and from `also` unless that is null.
  void step_in_turn(Primal<T>& primal, double momentum, double boost, T* also,
                    const Runtime& runtime) {
    T* rows = primal.make_room(rows_.size());
    rows_.load(rows, primal.ahead.data(), runtime);
    sweep(rows, rows, momentum, boost, runtime);
    rows_.store(rows, primal.ahead.data(), also, runtime);
  }

  // Steps all edges from one point, without momentum. Takes their flow from `out`.
  void step_at_once(Primal<T>& primal, Buffer<T>& out, const Runtime& runtime) {
    T* rows = primal.make_room(2 * rows_.size());
    T* sums = rows + rows_.size();
    rows_.load(rows, primal.ahead.data(), runtime);
    runtime.for_cells(rows_.size(), [=](Index b) { sums[b] = 0; });
    sweep(rows, sums, 0, 1, runtime);
    rows_.add(sums, out.data(), runtime);
  }

  // Becomes the dual solution on the edges that `primal`, the solution at `gamma`, leaves unfused,
  // as a step from there would store it. Must start from zero.
  void align(Primal<T>& primal, double gamma, const Runtime& runtime) {
    using Row = Eigen::Map<Eigen::Array<T, Eigen::Dynamic, 1>>;
    rescale(1, gamma);
    T* rows = primal.make_room(rows_.size());
    rows_.load(rows, primal.ahead.data(), runtime);
    for_each_edge(runtime, [&](Index e) {
      fetch_ahead(rows_.whole(), edges_, e + kEdgesAhead, rows);
      EdgeState<T>& state = states_[e];
      const Row head(rows + edges_[e].i * width_, width_);
      const Row tail(rows + edges_[e].j * width_, width_);
      const double distance = std::sqrt((head - tail).square().template cast<double>().sum());
      if (!(distance > 1e-15)) return state.project(0);
      const double norm = state.radius + state.step * distance;
      Row(&present_[e * width_], width_) = static_cast<T>(norm / distance) * (head - tail);
      state.project(static_cast<T>(norm));
    });
  }

  ModeDuals release(const Runtime& runtime) const {
    const Tiles<T>& tiles = rows_.tiles();
    ModeDuals out{Buffer<float>(length(edges_) * tiles.columns()),
                  std::vector<double>(edges_.size()), std::vector<double>(edges_.size())};
    for_each_edge(runtime, [&](Index e) {
      for (Index c = 0; c < tiles.columns(); ++c) {
        out.values[e * tiles.columns() + c] =
            static_cast<float>(present_[e * width_ + c] / tiles.root(c));
      }
      out.norms[e] = states_[e].norm;
      out.factors[e] = states_[e].factor;
    });
    return out;
  }

  // Takes the duals of a problem with the same edges, whose columns are merged as in `columns`.
  void adopt(const ModeDuals& coarse, const Cells& columns, const Runtime& runtime) {
    const Tiles<T>& tiles = rows_.tiles();
    const Index width = length(coarse.values) / length(edges_);
    for_each_edge(runtime, [&](Index e) {
      for (Index c = 0; c < tiles.columns(); ++c) {
        present_[e * width_ + c] =
            coarse.values[e * width + static_cast<Index>(columns[c])] * tiles.root(c);
      }
      states_[e].norm = static_cast<T>(coarse.norms[e]);
      states_[e].factor = static_cast<T>(coarse.factors[e]);
    });
  }

  // Moves to `gamma`: multiplies the iterate by `ratio` on the edges that are not fused, and
  // projects. A radius too small or large to square is brought in.
  void rescale(double ratio, double gamma) {
    const double least = std::sqrt(std::numeric_limits<T>::min());
    for (Index e = 0; e < length(edges_); ++e) {
      EdgeState<T>& state = states_[e];
      const double bound = radius(edges_[e], gamma);
      state.radius = static_cast<T>(bound < least ? 0 : std::min(bound, 1 / least));
      if (state.norm == 0) continue;
      const T wanted = state.factor == 1 ? 1 : state.factor * static_cast<T>(ratio);
      state.factor = std::min(wanted, state.radius / state.norm);
    }
  }

  // Adds this mode's part of A'lambda, per original cell, to `flow`, in double precision
  // throughout. Returns each edge's norm, as exactly.
  std::vector<double> add_flow(Cells& flow, const Runtime& runtime) const {
    const Index count = length(edges_);
    Cells squares(count * exact_tiles_.count());
    exact_tiles_.for_each(
        runtime, count, [&](const Tile& tile, double* sums, auto lanes) COCO_INLINE {
          std::fill_n(sums, exact_tiles_.slices() * tile.width, 0.0);
          const Index ahead = std::min<Index>(kAhead<T> / tile.width, 16);
          for (Index e = 0; e < count; ++e) {
            const T* later = &present_[std::min(e + ahead, count - 1) * width_ + tile.first];
            for (Index c = 0; c < tile.width; c += 64 / sizeof(T)) __builtin_prefetch(later + c);
            fetch_ahead(tile, edges_, e + kEdgesAhead, sums);
            squares[tile.index * count + e] =
                send<lanes, T, double>(edges_[e], states_[e].factor, exact_tiles_.shares(), tile,
                                       &present_[e * width_ + tile.first], sums);
          }
          exact_tiles_.add<lanes>(tile, sums, flow.data());
        });
    std::vector<double> norms = combine_norms(squares, count);
    for (Index e = 0; e < count; ++e) norms[e] *= states_[e].factor;
    return norms;
  }

  bool is_zero() const {
    return std::all_of(states_.begin(), states_.end(),
                       [](auto& state) { return state.factor == 0; });
  }

  // An edge's difference variable is exactly zero when the projection leaves its point unchanged.
  bool is_fused(Index edge) const { return states_[edge].norm <= states_[edge].radius; }

 private:
  template <class Other>
  friend class Duals;

  // Runs task(begin, end) on parts of `run`, each small enough for the cache.
  template <class Task>
  void in_parts(const Run& run, const Runtime& runtime, const Task& task) const {
    constexpr Index kPartCells = 8192;
    const Index most = std::clamp<Index>(kPartCells / width_, 1, Sweep<T>::kMostEdges);
    const Index count = run.end - run.begin;
    const Index parts = (count + most - 1) / most;
    runtime.for_each(parts, 3 * count * (width_ + 24), [&](Index part) {
      task(run.begin + count * part / parts, run.begin + count * (part + 1) / parts);
    });
  }

  template <class Task>
  void for_each_edge(const Runtime& runtime, const Task& task) const {
    in_parts({0, length(edges_)}, runtime, [&](Index begin, Index end) {
      for (Index e = begin; e < end; ++e) task(e);
    });
  }

  // Threads share the edges of one matching at a time, so their number does not affect the result.
  void sweep(const T* rows, T* sums, double momentum, double boost, const Runtime& runtime) {
    for (const Run& matching : matchings_.shuffled()) {
      in_parts(matching, runtime, [&](Index begin, Index end) {
        vectorised<T>(runtime.vector_bytes, [&](auto lanes) COCO_INLINE {
          const Sweep<T> steps{edges_,
                               states_.data(),
                               present_.data(),
                               changes_.data(),
                               rows_.whole(),
                               rows_.tiles().shares(),
                               rows,
                               sums,
                               static_cast<T>(momentum),
                               static_cast<T>(boost)};
          steps.template run<lanes>(begin, end);
        });
      });
    }
  }

  Graph edges_;
  Matchings matchings_;
  Rows<T> rows_;
  Tiles<double> exact_tiles_;
  Index width_;  // Of a dual, with its padding.
  Buffer<T> present_;
  Buffer<T> changes_;
  std::vector<EdgeState<T>> states_;
};

}  // namespace coco
