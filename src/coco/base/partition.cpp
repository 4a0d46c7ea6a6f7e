// The map from cells to blocks, and sums over it.
#include "coco/base/partition.h"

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

BlockSums block_sums(const TensorView& x, const Partition& partition, const Runtime& runtime) {
  Cells sums = partition.totals(runtime, [cells = x.cells](Index cell) { return cells[cell]; });
  if (std::none_of(sums.begin(), sums.end(), [](double sum) { return std::isnan(sum); })) {
    std::vector<std::vector<double>> sizes;
    for (const Labels& labels : partition.labels()) sizes.push_back(cluster_sizes(labels));
    return {std::move(sums), outer_product(sizes, -1)};
  }
  return {partition.totals(runtime, [&](Index cell) { return std::isnan(x[cell]) ? 0 : x[cell]; }),
          partition.totals(runtime, [&](Index cell) { return std::isnan(x[cell]) ? 0 : 1; })};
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
