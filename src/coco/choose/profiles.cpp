// Means stand in for totals, which allows for missing cells.
#include "coco/choose/profiles.h"

#include <cmath>
#include <limits>

#include "coco/base/tensor.h"

namespace coco {

void profile_residuals(Eigen::Ref<Eigen::MatrixXd> counts) {
  constexpr double kRounding = 1e-9;
  Eigen::ArrayXd row_means = Eigen::ArrayXd::Zero(counts.rows());
  Eigen::ArrayXd row_cells = row_means;
  Eigen::ArrayXd column_means(counts.cols());
  double largest = std::numeric_limits<double>::min();
  for (Index c = 0; c < counts.cols(); ++c) {
    double total = 0;
    double cells = 0;
    for (Index i = 0; i < counts.rows(); ++i) {
      const double count = counts(i, c);
      if (std::isnan(count)) continue;
      largest = std::max(largest, count);
      row_means[i] += count;
      row_cells[i] += 1;
      total += count;
      cells += 1;
    }
    column_means[c] = total / cells;
  }
  const double mean = row_means.sum() / row_cells.sum();
  row_means /= row_cells;

  Eigen::ArrayXd squares = Eigen::ArrayXd::Zero(counts.rows());
  for (Index c = 0; c < counts.cols(); ++c) {
    const double share = column_means[c] / mean;
    const double unit = 1 / (std::sqrt(column_means[c] + mean) * std::sqrt(largest));
    for (Index i = 0; i < counts.rows(); ++i) {
      const double residual = (counts(i, c) - row_means[i] * share) * unit;
      counts(i, c) = std::abs(residual) >= kRounding ? residual : 0;
      squares[i] += counts(i, c) * counts(i, c);
    }
  }
  counts.array().colwise() *= (squares > 0).select(squares.rsqrt(), 0);
}

}  // namespace coco
