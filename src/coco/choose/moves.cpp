// Reassigning, merging and splitting under the block model.
#include "coco/choose/moves.h"

#include <utility>

#include "coco/base/sort.h"

namespace coco {
namespace {

// Where a cluster has no observed cell, the grand mean, which is zero.
Eigen::ArrayXd means(const Group& group) { return group.sums / group.counts.max(1); }

// The members' positions along the leading principal direction of their residuals.
Eigen::VectorXd leading_scores(const Slices& slices, const std::vector<int>& members,
                               const Group& cluster) {
  constexpr int kSweeps = 12;
  const Eigen::ArrayXd centre = means(cluster);
  const Eigen::ArrayXd unit = cluster.counts.max(1).rsqrt();
  Eigen::MatrixXd residuals(slices.columns(), length(members));
  for (Index m = 0; m < length(members); ++m) {
    residuals.col(m) = (slices.sums.col(members[m]) - slices.counts_of(members[m]) * centre) * unit;
  }
  Eigen::VectorXd scores = residuals.colwise().squaredNorm();
  Eigen::VectorXd direction =
      residuals.col(std::max_element(scores.data(), scores.data() + scores.size()) - scores.data());
  for (int sweep = 0; sweep < kSweeps && direction.norm() > 0; ++sweep) {
    // One pass for both products, since the residuals may not fit the cache.
    const Eigen::VectorXd along = direction.normalized();
    direction.setZero();
    for (Index m = 0; m < residuals.cols(); ++m) {
      scores[m] = residuals.col(m).dot(along);
      direction += scores[m] * residuals.col(m);
    }
  }
  return scores;
}

struct Split {
  double score = HUGE_VAL;
  std::vector<int> leavers;
};

Split best_split(const Slices& slices, const Clustering& from, Index cluster,
                 const std::vector<int>& members) {
  Group stay = from.clusters[cluster];
  Group leave(slices.columns());
  const Terms others = from.terms - Terms(stay);
  const Eigen::VectorXd position = leading_scores(slices, members, stay);
  const std::vector<int> order = order_by(length(members), [&](int m) { return position[m]; });
  Split best;
  Index leavers = 0;
  for (Index m = 0; m + 1 < length(members); ++m) {
    stay.add(slices, members[order[m]], -1);
    leave.add(slices, members[order[m]]);
    const double score = slices.score(others + Terms(stay) + Terms(leave));
    if (score < best.score) {
      best.score = score;
      leavers = m + 1;
    }
  }
  for (Index m = 0; m < leavers; ++m) best.leavers.push_back(members[order[m]]);
  return best;
}

}  // namespace

Labels reassign(const Slices& slices, const Clustering& from, const Runtime& runtime) {
  const double variance = slices.variance(from.terms);
  Eigen::MatrixXd centres(from.size(), slices.columns());
  Eigen::VectorXd priors(from.size());
  for (Index a = 0; a < from.size(); ++a) {
    centres.row(a) = means(from.clusters[a]).transpose();
    priors[a] = -2 * variance * std::log(from.clusters[a].slices);
  }
  const Eigen::MatrixXd squares = centres.cwiseAbs2();
  if (slices.is_even()) priors += squares * slices.counts.matrix();
  Labels labels = from.labels;
  runtime.in_ranges(slices.size(), from.size() * slices.columns(), [&](Index first, Index count) {
    Eigen::MatrixXd costs = -2 * centres * slices.sums.matrix().middleCols(first, count);
    if (!slices.is_even()) costs += squares * slices.counts.matrix().middleCols(first, count);
    for (Index i = 0; i < count; ++i) (costs.col(i) + priors).minCoeff(&labels[first + i]);
  });
  return labels;
}

Labels merge(const Slices& slices, const Clustering& from, bool many, const Runtime& runtime) {
  if (from.size() < 2) return from.labels;
  const std::vector<Terms> own(from.clusters.begin(), from.clusters.end());
  Graph partners(from.size(), {0, 0, HUGE_VAL});  // Weights hold the score after the merge.
  Group joined(slices.columns());
  for (int a = 0; a < from.size(); ++a) {
    for (int b = 0; b < a; ++b) {
      joined = from.clusters[a];
      joined.add(from.clusters[b]);
      const Edge pair{a, b, slices.score(from.terms - own[a] - own[b] + Terms(joined))};
      for (const int end : {a, b}) {
        if (pair.weight < partners[end].weight) partners[end] = pair;
      }
    }
    runtime.poll();
  }
  Labels renamed = singletons(from.size());
  std::vector<bool> taken(from.size());
  for (const int a : order_by(from.size(), [&](int cluster) { return partners[cluster].weight; })) {
    const Edge& pair = partners[a];
    if (taken[pair.i] || taken[pair.j]) continue;
    const bool is_first = std::find(taken.begin(), taken.end(), true) == taken.end();
    if (!is_first && (!many || pair.weight >= from.score)) break;
    taken[pair.i] = taken[pair.j] = true;
    renamed[pair.i] = pair.j;
  }
  Labels labels = from.labels;
  for (int& label : labels) label = renamed[label];
  return labels;
}

Labels split(const Slices& slices, const Clustering& from, bool many, const Runtime& runtime) {
  std::vector<std::vector<int>> members(from.size());
  for (int i = 0; i < slices.size(); ++i) members[from.labels[i]].push_back(i);
  std::vector<Split> splits;
  for (Index a = 0; a < from.size(); ++a) {
    splits.push_back(best_split(slices, from, a, members[a]));
    runtime.poll();
  }
  Labels labels = from.labels;
  auto next = static_cast<int>(from.size());
  for (const int a : order_by(from.size(), [&](int cluster) { return splits[cluster].score; })) {
    if (next > from.size() && (!many || splits[a].score >= from.score)) break;
    for (const int i : splits[a].leavers) labels[i] = next;
    ++next;
  }
  return labels;
}

}  // namespace coco
