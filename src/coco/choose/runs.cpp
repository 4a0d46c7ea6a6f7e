// Dynamic programming (Fisher, 1958).
#include "coco/choose/runs.h"

#include <cmath>

namespace coco {

std::vector<Labels> best_runs(const Eigen::MatrixXd& sums, const std::vector<double>& sizes,
                              Index most, const Runtime& runtime) {
  const Index pieces = sums.rows();
  Eigen::MatrixXd totals = Eigen::MatrixXd::Zero(sums.cols(), pieces + 1);
  std::vector<double> slices{0};
  for (Index i = 0; i < pieces; ++i) {
    totals.col(i + 1) = totals.col(i) + sums.row(i).transpose();
    slices.push_back(slices.back() + sizes[i]);
  }
  // Entry (k, end): the most that k runs explain of the first `end` pieces, and where the last
  // starts.
  Eigen::MatrixXd explained = Eigen::MatrixXd::Constant(most + 1, pieces + 1, -HUGE_VAL);
  Eigen::MatrixXi starts(most + 1, pieces + 1);
  explained(0, 0) = 0;
  for (int end = 1; end <= pieces; ++end) {
    for (int start = 0; start < end; ++start) {
      const double gain =
          (totals.col(end) - totals.col(start)).squaredNorm() / (slices[end] - slices[start]);
      for (Index k = 1; k <= most; ++k) {
        if (explained(k - 1, start) + gain <= explained(k, end)) continue;
        explained(k, end) = explained(k - 1, start) + gain;
        starts(k, end) = start;
      }
    }
    runtime.poll();
  }
  std::vector<Labels> best;
  for (int count = 1; count <= most; ++count) {
    Labels& labels = best.emplace_back(pieces);
    for (Index k = count, end = pieces; k > 0; end = starts(k--, end)) {
      std::fill(labels.begin() + starts(k, end), labels.begin() + end, k - 1);
    }
  }
  return best;
}

}  // namespace coco
