// The map from cells to blocks, and sums over it.
#include "coco/base/partition.h"

#include <Eigen/Core>
#include <cmath>
#include <utility>

#include "coco/base/sort.h"

namespace coco {

Partition::Partition(std::vector<Labels> labels) : labels_(std::move(labels)), fibre_block_{0} {
  for (const Labels& mode : labels_) {
    fine_.push_back(length(mode));
    coarse_.push_back(cluster_count(mode));
  }
  Index stride = 1;
  for (Index d = 1; d + 1 < length(labels_); ++d) {
    std::vector<Index> longer;
    longer.reserve(fibre_block_.size() * labels_[d].size());
    for (const int label : labels_[d]) {
      for (const Index offset : fibre_block_) longer.push_back(offset + stride * label);
    }
    fibre_block_ = std::move(longer);
    stride *= coarse_[d];
  }
  const Labels& last = labels_.back();
  members_ = order_by(length(last), [&](int slice) { return last[slice]; });
  first_member_.assign(coarse_.back() + 1, 0);
  for (const int label : last) ++first_member_[label + 1];
  std::partial_sum(first_member_.begin(), first_member_.end(), first_member_.begin());
}

Partition Partition::finest(const Shape& shape) {
  std::vector<Labels> labels;
  for (const Index slices : shape) labels.push_back(singletons(slices));
  return Partition(std::move(labels));
}

Partition Partition::then(const Partition& next) const {
  std::vector<Labels> labels = labels_;
  for (Index d = 0; d < length(labels); ++d) {
    for (int& label : labels[d]) label = next[d][label];
  }
  return Partition(std::move(labels));
}

Cells Partition::expand(const Runtime& runtime, const Cells& centres) const {
  Cells out(cell_count(fine_));
  for_each(runtime, [&](Index cell, Index block) { out[cell] = centres[block]; });
  return out;
}

namespace {

// terms(cell, block) is an Eigen expression of the fibre that starts there, with NaN for a missing
// cell. Most arrays have none, and need one quick pass.
template <class Terms>
BlockSums sum_terms(const Partition& partition, const Runtime& runtime, const Terms& terms) {
  const auto total = [&](const auto& seen) {
    return partition.fibre_totals(runtime, [&](Index cell, Index block, double* sums) {
      Eigen::ArrayXd::Map(sums, length(partition[0])) += seen(terms(cell, block));
    });
  };
  Cells sums = total([](const auto& own) { return own; });
  if (std::none_of(sums.begin(), sums.end(), [](double sum) { return std::isnan(sum); })) {
    std::vector<std::vector<double>> sizes;
    for (const Labels& labels : partition.labels()) sizes.push_back(cluster_sizes(labels));
    return {std::move(sums), outer_product(sizes, -1)};
  }
  const auto value = [](double term) { return std::isnan(term) ? 0 : term; };
  const auto count = [](double term) { return std::isnan(term) ? 0.0 : 1.0; };
  return {total([&](const auto& own) { return own.unaryExpr(value); }),
          total([&](const auto& own) { return own.unaryExpr(count); })};
}

}  // namespace

BlockSums block_sums(const TensorView& x, const Partition& partition, const Runtime& runtime) {
  return sum_terms(partition, runtime, [&](Index cell, Index /*block*/) {
    return Eigen::ArrayXd::Map(x.cells + cell, x.shape[0]);
  });
}

BlockSums block_squares(const TensorView& x, const Partition& partition, const double* centres,
                        double unit, const Runtime& runtime) {
  const double root = 1 / std::sqrt(unit);  // Finite for any unit, and quicker than dividing.
  return sum_terms(partition, runtime, [&](Index cell, Index block) {
    const auto term = [root, cells = x.cells + cell, own = centres + block,
                       labels = partition[0].data()](Index i) {
      const double residual = (cells[i] - own[labels[i]]) * root * root;
      return residual * residual;
    };
    return Eigen::ArrayXd::NullaryExpr(x.shape[0], term);
  });
}

double residual_squares(const TensorView& x, const Partition& partition, const double* centres,
                        const Runtime& runtime) {
  return partition.sum(runtime, [&](Index cell, Index block) {
    const double residual = x[cell] - centres[block];
    return std::isnan(residual) ? 0 : residual * residual;
  });
}

Cells outer_product(const std::vector<std::vector<double>>& factors, Index skip) {
  Cells product(1, 1.0);
  for (Index d = 0; d < length(factors); ++d) {
    if (d == skip) continue;
    Cells longer(product.size() * factors[d].size());
    Index cell = 0;
    for (const double factor : factors[d]) {
      for (const double value : product) longer[cell++] = factor * value;
    }
    product = std::move(longer);
  }
  return product;
}

std::vector<double> cluster_totals(const std::vector<double>& values, const Labels& labels) {
  std::vector<double> totals(cluster_count(labels));
  for (Index i = 0; i < length(labels); ++i) totals[labels[i]] += values[i];
  return totals;
}

}  // namespace coco
