// The state of the iteration on one problem, in single or double precision.
#pragma once

#include <cmath>
#include <limits>
#include <map>

#include "coco/solve/certificate.h"
#include "coco/solve/duals.h"
#include "coco/solve/steps.h"

namespace coco {

template <class T>
class Iterate {
 public:
  // Starts from lambda = 0. `problem` must outlive this.
  Iterate(const Problem& problem, bool accelerate, const Runtime& runtime)
      : problem_(&problem), accelerate_(accelerate) {
    std::vector<std::vector<double>> steps = step_sizes(problem, accelerate);
    for (Index d = 0; d < problem.order(); ++d) {
      if (!steps[d].empty()) duals_.try_emplace(d, problem, d, std::move(steps[d]), runtime);
    }
    copy_data(runtime);
    if (problem.loss.is_plain()) {
      start_from(problem.loss.means(), runtime);
    } else {
      start_from(problem.loss.start(), runtime);
    }
  }

  template <class Other>
  Iterate(Iterate<Other> other, const Runtime& runtime)
      : problem_(other.problem_), accelerate_(other.accelerate_), gamma_(other.gamma_) {
    for (auto& [d, duals] : other.duals_) {
      duals_.try_emplace(d, *problem_, d, std::move(duals), runtime);
    }
    copy_data(runtime);
    start_from(other.u_, runtime);
  }

  // Moves from lambda = 0 to the dual point implied by `u`, a solution at `gamma`.
  void align(const Cells& u, double gamma, const Runtime& runtime) {
    start_from(u, runtime);
    for (auto& [d, duals] : duals_) duals.align(u_, gamma, runtime);
    gamma_ = gamma;
  }

  Duals<T>& duals(Index mode) { return duals_.at(mode); }

  // Prepares to iterate at `gamma`.
  void restart(double gamma, const Runtime& runtime) {
    const double ratio = gamma < 2 * gamma_ ? gamma / gamma_ : 2;
    for (auto& [d, duals] : duals_) duals.rescale(ratio, gamma);
    gamma_ = gamma;
    age_ = 0;
    if (problem_->loss.is_plain()) follow_duals(0, runtime);
  }

  // Projected gradient on the dual, for the plain loss. The momentum starts afresh whenever the
  // dual objective worsens by more than rounding can explain.
  void step_dual(const Runtime& runtime) {
    // On a quadratic, momentum is stable for steps up to 4/3 of the textbook one.
    constexpr double kOverstep = 1.3;
    for (auto& [d, duals] : duals_)
      duals.step(probe_, gamma_, momentum(), accelerate_ ? kOverstep : 1, runtime);
    ++age_;
    if (follow_duals(momentum(), runtime) > rounding_ && accelerate_) {
      age_ = 0;
      probe_ = u_;
    }
  }

  // Where cells are missing or the loss is Huber's, the dual is not smooth. The same dual step
  // then alternates with a proximal step on u, of length `pace` (Chambolle and Pock, 2011).
  void step_primal_dual(double pace, const Runtime& runtime) {
    for (auto& [d, duals] : duals_) duals.step(probe_, gamma_, 0, 1 / pace, runtime);
    for (auto& [d, duals] : duals_) duals.add_flow(flow_, runtime);
    const Loss& loss = problem_->loss;
    runtime.for_cells(loss.size(), [&](Index b) {
      const double old = u_[b];
      const double next = loss.descend(b, old, flow_[b], pace);
      u_[b] = static_cast<T>(next);
      probe_[b] = static_cast<T>(2 * next - old);
      flow_[b] = 0;
    });
  }

  DualPoint dual_point(const Runtime& runtime) const {
    DualPoint point;
    point.flow.resize(u_.size());
    runtime.for_cells(length(u_), [&](Index b) { point.flow[b] = 0; });
    point.slack.resize(problem_->order());
    std::vector<Labels> labels = Partition::finest(problem_->shape).labels();
    double shrink = 1;  // Undoes any overshoot of a radius by rounding.
    for (const auto& [d, duals] : duals_) {
      const Graph& graph = problem_->graphs[d];
      const std::vector<double> norms = duals.add_exact_flow(point.flow, runtime);
      DisjointSets clusters(problem_->shape[d]);
      for (Index e = 0; e < length(graph); ++e) {
        const double bound = radius(graph[e], gamma_);
        if (norms[e] > bound) shrink = std::min(shrink, bound / norms[e]);
        point.slack[d].push_back(bound - norms[e]);
        if (duals.is_fused(e)) clusters.join(graph[e].i, graph[e].j);
      }
      labels[d] = clusters.labels();
    }
    if (shrink < 1) runtime.for_cells(length(u_), [&](Index b) { point.flow[b] *= shrink; });
    point.partition = Partition(std::move(labels));
    if (!problem_->loss.is_plain()) point.estimate.assign(u_.begin(), u_.end());
    return point;
  }

 private:
  template <class Other>
  friend class Iterate;

  void copy_data(const Runtime& runtime) {
    const Loss& loss = problem_->loss;
    if (!loss.is_plain()) return;
    x_.resize(loss.size());
    cells_.resize(loss.is_contracted() ? loss.size() : 0);
    const double squares = runtime.sum(loss.size(), [&](Index begin, Index end) {
      double total = 0;
      for (Index b = begin; b < end; ++b) {
        x_[b] = static_cast<T>(loss.means()[b]);
        if (loss.is_contracted()) cells_[b] = static_cast<T>(loss.cells(b));
        const double term = loss.cells(b) * x_[b] * x_[b];
        total += term * term;
      }
      return total;
    });
    rounding_ = 8 * std::numeric_limits<T>::epsilon() * std::sqrt(squares);
  }

  template <class Values>
  void start_from(const Values& u, const Runtime& runtime) {
    for (Buffer<T>* buffer : {&u_, &probe_, &flow_}) buffer->resize(u.size());
    runtime.for_cells(length(u), [&](Index b) {
      u_[b] = probe_[b] = static_cast<T>(u[b]);
      flow_[b] = 0;
    });
  }

  double momentum() const { return accelerate_ ? age_ / (age_ + 3.0) : 0; }

  // Sets u = x - A'lambda and extrapolates it. Returns how much |u|^2 grew.
  double follow_duals(double momentum, const Runtime& runtime) {
    for (auto& [d, duals] : duals_) duals.add_flow(flow_, runtime);
    return runtime.sum(length(u_), [&](Index begin, Index end) {
      double total = 0;
      vectorised<T>(runtime.vector_bytes, [&](auto lanes) COCO_INLINE {
        const Index packed = begin + (end - begin) / lanes * lanes;
        total = follow_range<lanes>(begin, packed, static_cast<T>(momentum)) +
                follow_range<1>(packed, end, static_cast<T>(momentum));
      });
      return total;
    });
  }

  template <int Lanes>
  COCO_INLINE T follow_range(Index begin, Index end, T momentum) {
    using P = Packet<T, Lanes>;
    const T* x = x_.data();
    const T* cells = cells_.empty() ? nullptr : cells_.data();
    T* u = u_.data();
    T* probe = probe_.data();
    T* flow = flow_.data();
    typename P::Value total = {};
    for (Index b = begin; b < end; b += Lanes) {
      const typename P::Value old = P::at(u + b);
      const typename P::Value next = P::at(x + b) - P::at(flow + b);
      typename P::Value change = (next - old) * (next + old);
      if (cells != nullptr) change *= P::at(cells + b);
      total += change;
      P::at(u + b) = next;
      P::at(probe + b) = next + momentum * (next - old);
      P::at(flow + b) = typename P::Value{};
    }
    return P::sum(total);
  }

  const Problem* problem_;
  bool accelerate_;
  double gamma_ = 0;
  int age_ = 0;                      // Steps since the momentum started.
  std::map<Index, Duals<T>> duals_;  // Of the modes that have edges.
  Buffer<T> x_;  // For the plain loss: its means and cell counts in this precision,
  Buffer<T> cells_;
  double rounding_ = 0;  // and the error to expect in |u|^2.
  Buffer<T> u_;
  Buffer<T> probe_;  // Where the next dual step takes its gradient.
  Buffer<T> flow_;   // Scratch, kept at zero.
};

}  // namespace coco
