// The rounds of the local search.
#include "coco/choose/refine.h"

#include <utility>

#include "coco/choose/moves.h"

namespace coco {
namespace {

constexpr double kLeastGain = 1e-3;
constexpr int kMaxRounds = 30;

std::vector<Group> summarise(const TensorView& x, std::vector<Labels> labels, Index mode,
                             const Runtime& runtime) {
  labels[mode] = singletons(x.shape[mode]);
  const Partition partition(std::move(labels));
  const BlockSums blocks = block_sums(x, partition, runtime);
  const Unfolding layout(partition.coarse(), mode);
  std::vector<Group> groups(layout.slices, Group(layout.columns()));
  for (Index i = 0; i < layout.slices; ++i) {
    groups[i].slices = 1;
    for (Index b = 0; b < layout.outer; ++b) {
      std::copy_n(&blocks.sums[layout.at(i, b)], layout.inner, &groups[i].sums[b * layout.inner]);
      std::copy_n(&blocks.counts[layout.at(i, b)], layout.inner,
                  &groups[i].counts[b * layout.inner]);
    }
  }
  return groups;
}

Clustering improve_mode(const Slices& slices, Clustering best, const Tree& tree, Freedom freedom,
                        const Runtime& runtime) {
  const bool is_free = freedom == Freedom::kMembersAndCount;
  const auto beats = [&](const Clustering& next, const Clustering& old) {
    return next.score < old.score - kLeastGain && (is_free || next.size() == old.size());
  };
  // Lets the proposal settle by reassignment, and keeps it if it is then the best.
  const auto offer = [&](const Labels& labels) {
    Clustering proposal(slices, labels);
    for (int round = 0; round < kMaxRounds; ++round) {
      Clustering next(slices, reassign(slices, proposal, runtime));
      if (!beats(next, proposal)) break;
      proposal = std::move(next);
    }
    if (beats(proposal, best)) best = std::move(proposal);
  };

  if (is_free) offer(best_level(slices, tree));
  offer(best.labels);
  for (int round = 0; round < kMaxRounds; ++round) {
    const double before = best.score;
    if (is_free) {
      offer(merge(slices, best, true, runtime));
      offer(split(slices, best, true, runtime));
    }
    if (best.score == before) {
      offer(merge(slices, {slices, split(slices, best, false, runtime)}, false, runtime));
    }
    if (best.score == before) break;
  }
  return best;
}

// 2 * slices * entropy of the cluster sizes.
double label_cost(const Labels& labels) {
  double cost = 0;
  for (const double size : cluster_sizes(labels)) {
    cost += 2 * size * std::log(static_cast<double>(labels.size()) / size);
  }
  return cost;
}

}  // namespace

Refined refine(const TensorView& x, std::vector<Labels> labels, const std::vector<Tree>& trees,
               const std::vector<Freedom>& freedom, const Runtime& runtime) {
  Slices slices;
  slices.squares = runtime.sum(x.size(), [&](Index begin, Index end) {
    double total = 0;
    for (Index cell = begin; cell < end; ++cell)
      total += std::isnan(x[cell]) ? 0 : x[cell] * x[cell];
    return total;
  });
  double score = 0;
  for (Index turn = 0, settled = 0; settled < x.order() && turn < kMaxRounds * x.order(); ++turn) {
    const Index d = turn % x.order();
    ++settled;
    if (freedom[d] == Freedom::kNone) continue;
    slices.groups = summarise(x, labels, d, runtime);
    slices.observed = 0;
    for (const Group& slice : slices.groups) slices.observed += slice.counts.sum();
    const Clustering before(slices, labels[d]);
    const Clustering after = improve_mode(slices, before, trees[d], freedom[d], runtime);
    if (after.score < before.score) settled = 1;
    labels[d] = after.labels;
    score = after.score - label_cost(after.labels);
  }
  for (const Labels& mode : labels) score += label_cost(mode);
  return {std::move(labels), score};
}

}  // namespace coco
