// The EM algorithm, from several starts side by side.
#include "coco/choose/multinomial.h"

#include <utility>

namespace coco {
namespace {

using Matrix = Eigen::MatrixXd;

class Estimate {
 public:
  Estimate(const Matrix& counts, const Labels& start)
      : counts_(&counts), members_(Matrix::Zero(counts.rows(), cluster_count(start))) {
    for (Index i = 0; i < length(start); ++i) members_(i, start[i]) = 1;
  }

  bool has_settled() const { return gain_ < 0.5; }

  // Half a count per cluster, spread over the columns, keeps every share positive.
  void step() {
    const Eigen::ArrayXXd totals =
        (members_.transpose() * *counts_).array() + 0.5 / static_cast<double>(counts_->cols());
    model_.shares = (totals.colwise() / totals.rowwise().sum()).log();
    model_.sizes = members_.colwise().mean().array().log();
    members_.noalias() = *counts_ * model_.shares.transpose();
    members_.rowwise() += model_.sizes;
    const Eigen::VectorXd top = members_.rowwise().maxCoeff();
    // The floor keeps out denormal numbers, which are slow.
    members_ = (members_.colwise() - top).array().max(-500).exp();
    const Eigen::ArrayXd odds = members_.rowwise().sum();
    members_.array().colwise() /= odds;
    const double likelihood = top.sum() + odds.log().sum();
    gain_ = likelihood - std::exchange(likelihood_, likelihood);
  }

  Multinomials model(double events) const {
    const double cost = static_cast<double>(model_.shares.size()) * std::log(std::max(events, 2.0));
    return {model_.shares, model_.sizes, cost - 2 * likelihood_};
  }

 private:
  const Matrix* counts_;
  Matrix members_;  // Each slice's probability of each cluster.
  Multinomials model_;
  double likelihood_ = -HUGE_VAL;
  double gain_ = HUGE_VAL;
};

}  // namespace

Multinomials best_multinomials(const Matrix& counts, const std::vector<Labels>& starts,
                               const Runtime& runtime) {
  constexpr int kMaxSteps = 30;
  const double events = counts.sum();
  std::vector<Multinomials> models(starts.size());
  const Index work = counts.size() * length(starts);
  runtime.in_batches(length(starts), 8, work, [&](Index s) {
    Estimate estimate(counts, starts[s]);
    for (int step = 0; step < kMaxSteps && !estimate.has_settled(); ++step) estimate.step();
    models[s] = estimate.model(events);
  });
  Multinomials best;
  for (Multinomials& model : models) {
    if (model.bic < best.bic) best = std::move(model);
  }
  return best;
}

}  // namespace coco
