// The terms of the block model's score.
#include "coco/choose/clustering.h"

#include <utility>

namespace coco {

void Group::add(const Group& other) {
  sums += other.sums;
  counts += other.counts;
  slices += other.slices;
}

void Group::add(const Slices& from, Index slice, double sign) {
  sums += sign * from.sums.col(slice);
  counts += sign * from.counts_of(slice);
  slices += sign;
}

Terms::Terms(const Group& group)
    : explained((group.sums.square() / group.counts.max(1) * group.counts.min(1)).sum()),
      blocks(group.counts.min(1).sum()),
      order(group.slices * std::log(std::max(group.slices, 1.0))) {}

Terms Terms::operator+(Terms other) const {
  other.explained += explained;
  other.blocks += blocks;
  other.order += order;
  return other;
}

Terms Terms::operator-(Terms other) const {
  other.explained = explained - other.explained;
  other.blocks = blocks - other.blocks;
  other.order = order - other.order;
  return other;
}

double Slices::score(const Terms& terms) const {
  constexpr double kSaturated = 1e12;
  if (terms.blocks > observed / 2) return kSaturated + terms.blocks;
  const auto slices = static_cast<double>(size());
  return observed * std::log(variance(terms)) + terms.blocks * std::log(observed) +
         2 * (slices * std::log(slices) - terms.order);
}

Clustering::Clustering(const Slices& slices, const Labels& any_labels)
    : labels(canonical(any_labels)), clusters(cluster_count(labels), Group(slices.columns())) {
  for (Index i = 0; i < slices.size(); ++i) clusters[labels[i]].add(slices, i);
  add_up(slices);
}

Clustering::Clustering(const Slices& slices, Clustering old, const Labels& moved)
    : labels(canonical(moved)) {
  for (Index i = 0; i < slices.size(); ++i) {
    if (moved[i] == old.labels[i]) continue;
    old.clusters[old.labels[i]].add(slices, i, -1);
    old.clusters[moved[i]].add(slices, i);
  }
  for (Index i = 0; i < slices.size(); ++i) {
    if (labels[i] == size()) clusters.push_back(std::move(old.clusters[moved[i]]));
  }
  add_up(slices);
}

void Clustering::add_up(const Slices& slices) {
  for (const Group& cluster : clusters) terms = terms + Terms(cluster);
  score = slices.score(terms);
}

}  // namespace coco
