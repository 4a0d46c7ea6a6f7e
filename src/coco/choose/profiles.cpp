// Means stand in for totals, which allows for missing cells.
#include "coco/choose/profiles.h"

#include <cmath>
#include <limits>

namespace coco {

ProfileSquares profile_residuals(const Eigen::Ref<const Eigen::MatrixXd>& counts,
                                 Eigen::Ref<Eigen::MatrixXd> residuals, const Runtime& runtime) {
  constexpr double kRounding = 1e-9;
  const Index rows = counts.rows();
  const Index columns = counts.cols();
  // Each part of the columns has its own sums per row.
  const Index parts = std::clamp<Index>(columns / 16, 1, 8);
  const auto each_column = [&](const auto& visit) {
    runtime.for_each(parts, 4 * counts.size(), [&](Index part) {
      for (Index c = columns * part / parts; c < columns * (part + 1) / parts; ++c) visit(c, part);
    });
  };
  Eigen::ArrayXXd sums = Eigen::ArrayXXd::Zero(rows, parts);
  Eigen::ArrayXXd row_cells = sums;
  Eigen::ArrayXd column_means(columns);
  Eigen::ArrayXd peaks(columns);
  each_column([&](Index c, Index part) {
    double total = 0;
    double cells = 0;
    double peak = std::numeric_limits<double>::min();
    for (Index i = 0; i < rows; ++i) {
      const double count = counts(i, c);
      if (std::isnan(count)) continue;
      peak = std::max(peak, count);
      sums(i, part) += count;
      row_cells(i, part) += 1;
      total += count;
      cells += 1;
    }
    column_means[c] = total / cells;
    peaks[c] = peak;
  });
  const double largest = peaks.maxCoeff();
  const double mean = sums.sum() / row_cells.sum();
  const Eigen::ArrayXd row_means = sums.rowwise().sum() / row_cells.rowwise().sum();

  sums.setZero();
  each_column([&](Index c, Index part) {
    const double share = column_means[c] / mean;
    const double unit = 1 / (std::sqrt(column_means[c] + mean) * std::sqrt(largest));
    for (Index i = 0; i < rows; ++i) {
      const double residual = (counts(i, c) - row_means[i] * share) * unit;
      residuals(i, c) = std::abs(residual) >= kRounding ? residual : 0;
      sums(i, part) += residuals(i, c) * residuals(i, c);
    }
  });
  ProfileSquares squares{sums.rowwise().sum(), Eigen::ArrayXd(columns)};
  const Eigen::ArrayXd scales = (squares.rows > 0).select(squares.rows.rsqrt(), 0);
  each_column([&](Index c, Index /*part*/) {
    residuals.col(c).array() *= scales;
    squares.columns[c] = residuals.col(c).squaredNorm();
  });
  return squares;
}

}  // namespace coco
