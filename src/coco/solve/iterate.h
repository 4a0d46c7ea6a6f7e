// The state of the iteration on one problem, in single or double precision.
#pragma once

#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "coco/solve/certificate.h"
#include "coco/solve/duals.h"
#include "coco/solve/steps.h"

namespace coco {

// Steps keep track of A'lambda by its changes alone. Each dual point clears the rounding of that.
template <class T>
class Iterate {
 public:
  // Starts from lambda = 0. `problem` must outlive this.
  Iterate(const Problem& problem, bool accelerate, const Runtime& runtime)
      : problem_(&problem), accelerate_(accelerate) {
    const std::vector<std::vector<double>> steps =
        accelerate ? exact_steps(problem) : common_steps(problem);
    for (Index d = 0; d < problem.order(); ++d) {
      if (!steps[d].empty()) duals_.try_emplace(d, problem, d, steps[d], runtime);
    }
    start_from(problem.loss.start(runtime), runtime);
  }

  template <class Other>
  Iterate(Iterate<Other> other, const Runtime& runtime)
      : problem_(other.problem_), accelerate_(other.accelerate_), gamma_(other.gamma_) {
    for (auto& [d, duals] : other.duals_) {
      duals_.try_emplace(d, *problem_, d, std::move(duals), runtime);
    }
    start_from(other.primal_.u, runtime);
  }

  // Moves from lambda = 0 to the dual point implied by `u`, a solution at `gamma`.
  void align(Cells&& u, double gamma, const Runtime& runtime) {
    start_from(u, runtime);
    reuse(std::move(u));
    for (auto& [d, duals] : duals_) duals.align(primal_, gamma, runtime);
    gamma_ = gamma;
  }

  Duals<T>& duals(Index mode) { return duals_.at(mode); }

  // Prepares to iterate at `gamma`, and brings the primal side up to date with the duals.
  void restart(double gamma, const Runtime& runtime) {
    const double ratio = gamma < 2 * gamma_ ? gamma / gamma_ : 2;
    for (auto& [d, duals] : duals_) duals.rescale(ratio, gamma);
    gamma_ = gamma;
    restarts_ = 0;
    if (has_momentum()) drop_momentum(runtime);
    Cells flow = no_flow(runtime);
    for (const auto& [d, duals] : duals_) {
      if (!duals.is_zero()) duals.add_flow(flow, runtime);
    }
    follow(flow, runtime);
    reuse(std::move(flow));
  }

  // Takes over the memory of a spent array.
  void reuse(Cells&& spent) { primal_.scratch = std::move(spent); }

  // Only the plain loss has a smooth dual, which momentum needs.
  bool has_momentum() const { return accelerate_ && problem_->loss.is_plain(); }

  // Projected gradient on the dual. The momentum starts afresh whenever the dual objective worsens
  // by more than rounding can explain.
  //
  // The edges step in turn, each seeing the steps before it. So each can go most of the way to its
  // own optimum, where edges that step at once must share the way with all their neighbours.
  void step_with_momentum(const Runtime& runtime) {
    for (auto& [d, duals] : duals_) {
      duals.step_in_turn(primal_, momentum(), reach(), nullptr, runtime);
    }
    ++age_;
    if (move_ahead(runtime) <= rounding_) return;
    ++restarts_;
    drop_momentum(runtime);
  }

  // For the plain loss this is the paper's algorithm. For the others the dual step alternates with
  // a proximal step on u, of length `pace` (Chambolle and Pock, 2011). Accelerated, it is a sweep
  // of the edges in turn (Liu, Xu and Yin, 2021).
  void step_without_momentum(double pace, const Runtime& runtime) {
    const Loss& loss = problem_->loss;
    const bool is_plain = loss.is_plain();
    if (!is_plain) {
      const auto boost = static_cast<T>(1 / pace);
      runtime.for_cells(loss.size(), [&](Index b) { primal_.ahead[b] *= boost; });
    }
    for (auto& [d, duals] : duals_) {
      if (accelerate_) {
        duals.step_in_turn(primal_, 0, reach(), pull_.data(), runtime);
      } else {
        duals.step_at_once(primal_, pull_, runtime);
      }
    }
    runtime.for_cells(loss.size(), [&](Index b) {
      const double old = primal_.u[b];
      const double next =
          is_plain ? loss.mean(b) + pull_[b] : loss.descend(b, old, -pull_[b], pace);
      primal_.u[b] = static_cast<T>(next);
      primal_.ahead[b] = static_cast<T>(is_plain ? next : 2 * next - old);
    });
  }

  DualPoint dual_point(const Runtime& runtime) {
    DualPoint point;
    point.flow = no_flow(runtime);
    point.slack.resize(problem_->order());
    std::vector<Labels> labels = Partition::finest(problem_->shape).labels();
    double shrink = 1;  // Undoes any overshoot of a radius by rounding.
    for (const auto& [d, duals] : duals_) {
      const Graph& graph = problem_->graphs[d];
      const std::vector<double> norms = duals.add_flow(point.flow, runtime);
      DisjointSets clusters(problem_->shape[d]);
      for (Index e = 0; e < length(graph); ++e) {
        const double bound = radius(graph[e], gamma_);
        if (norms[e] > bound) shrink = std::min(shrink, bound / norms[e]);
        point.slack[d].push_back(bound - norms[e]);
        if (duals.is_fused(e)) clusters.join(graph[e].i, graph[e].j);
      }
      labels[d] = clusters.labels();
    }
    follow(point.flow, runtime);
    if (shrink < 1)
      runtime.for_cells(length(point.flow), [&](Index b) { point.flow[b] *= shrink; });
    point.partition = Partition(std::move(labels));
    if (!problem_->loss.is_plain()) point.estimate.assign(primal_.u.begin(), primal_.u.end());
    return point;
  }

 private:
  template <class Other>
  friend class Iterate;

  template <class Values>
  void start_from(const Values& u, const Runtime& runtime) {
    const Loss& loss = problem_->loss;
    primal_.u.resize(u.size());
    primal_.ahead.resize(u.size());
    pull_.resize(has_momentum() ? 0 : u.size());
    cells_.resize(has_momentum() && loss.is_contracted() ? u.size() : 0);
    const double squares = runtime.sum(length(u), [&](Index begin, Index end) {
      double total = 0;
      for (Index b = begin; b < end; ++b) {
        primal_.u[b] = primal_.ahead[b] = static_cast<T>(u[b]);
        if (!cells_.empty()) cells_[b] = static_cast<T>(loss.cells(b));
        const double term = loss.cells(b) * loss.mean(b) * loss.mean(b);
        total += term * term;
      }
      return total;
    });
    // Rounding was seen to reach half of this. Restarts that it causes can stall a solve.
    rounding_ = 32 * std::numeric_limits<T>::epsilon() * std::sqrt(squares);
  }

  // Borrows the memory of the steps' scratch.
  Cells no_flow(const Runtime& runtime) {
    primal_.make_room(0);
    Cells flow = std::exchange(primal_.scratch, {});
    flow.resize(primal_.u.size());
    runtime.for_cells(length(flow), [&](Index b) { flow[b] = 0; });
    return flow;
  }

  // Takes `flow` as A'lambda.
  void follow(const Cells& flow, const Runtime& runtime) {
    const Loss& loss = problem_->loss;
    if (!has_momentum()) {
      runtime.for_cells(loss.size(), [&](Index b) { pull_[b] = static_cast<T>(-flow[b]); });
    }
    if (!loss.is_plain()) return;
    runtime.for_cells(loss.size(), [&](Index b) {
      const T lead = primal_.ahead[b] - primal_.u[b];
      primal_.u[b] = static_cast<T>(loss.mean(b) - flow[b]);
      primal_.ahead[b] = primal_.u[b] + lead;
    });
  }

  double momentum() const { return age_ / (age_ + 3.0); }

  // The share of its exact step that an edge takes. Momentum magnifies the effect of the edges'
  // order, which is less with shorter steps. So they shorten if it keeps restarting.
  double reach() const { return 0.75 * std::pow(0.8, std::clamp(restarts_ - 2, 0, 4)); }

  void drop_momentum(const Runtime& runtime) {
    age_ = 0;
    runtime.for_cells(length(primal_.ahead), [&](Index b) { primal_.ahead[b] = primal_.u[b]; });
  }

  // Moves u to the point ahead, and that on by the momentum's share of the move. Returns how much
  // |u|^2 grew.
  double move_ahead(const Runtime& runtime) {
    const auto share = static_cast<T>(momentum());
    return runtime.sum(length(primal_.u), [&](Index begin, Index end) {
      double total = 0;
      vectorised<T>(runtime.vector_bytes, [&](auto lanes) COCO_INLINE {
        const Index packed = begin + (end - begin) / lanes * lanes;
        total = move_range<lanes>(begin, packed, share) + move_range<1>(packed, end, share);
      });
      return total;
    });
  }

  template <int Lanes>
  COCO_INLINE T move_range(Index begin, Index end, T share) {
    using P = Packet<T, Lanes>;
    const T* cells = cells_.empty() ? nullptr : cells_.data();
    T* u = primal_.u.data();
    T* ahead = primal_.ahead.data();
    typename P::Value total = {};
    for (Index b = begin; b < end; b += Lanes) {
      const typename P::Value old = *P::at(u + b);
      const typename P::Value next = *P::at(ahead + b);
      const typename P::Value move = next - old;
      typename P::Value growth = move * (old + next);
      if (cells != nullptr) growth *= *P::at(cells + b);
      total += growth;
      *P::at(u + b) = next;
      *P::at(ahead + b) = next + share * move;
    }
    return P::sum(total);
  }

  const Problem* problem_;
  bool accelerate_;
  double gamma_ = 0;
  std::map<Index, Duals<T>> duals_;  // Of the modes that have edges.
  Primal<T> primal_;
  Buffer<T> pull_;       // Without momentum: -A'lambda.
  Buffer<T> cells_;      // With momentum: the loss's cell counts in this precision,
  double rounding_ = 0;  // the error to expect in |u|^2,
  int restarts_ = 0;     // the restarts at this gamma,
  int age_ = 0;          // and the steps since the momentum started.
};

}  // namespace coco
