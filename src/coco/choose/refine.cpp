// The rounds of the local search.
#include "coco/choose/refine.h"

#include <utility>

#include "coco/base/sort.h"
#include "coco/choose/moves.h"

namespace coco {
namespace {

constexpr double kLeastGain = 1e-3;
constexpr int kMaxRounds = 30;

Eigen::ArrayXXd by_slice(const Cells& cells, const Unfolding& layout, Index slices) {
  Eigen::ArrayXXd out(layout.columns(), slices);
  for (Index i = 0; i < slices; ++i) {
    for (Index b = 0; b < layout.outer; ++b) {
      for (Index a = 0; a < layout.inner; ++a)
        out(a + b * layout.inner, i) = cells[layout.at(i, b) + a];
    }
  }
  return out;
}

Slices summarise(const TensorView& x, double squares, std::vector<Labels> labels, Index mode,
                 const Runtime& runtime) {
  labels[mode] = singletons(x.shape[mode]);
  const Partition partition(std::move(labels));
  const BlockSums blocks = block_sums(x, partition, runtime);
  const Unfolding layout(partition.coarse(), mode);
  const double observed = std::accumulate(blocks.counts.begin(), blocks.counts.end(), 0.0);
  const bool is_complete = observed == static_cast<double>(x.size());
  return {by_slice(blocks.sums, layout, layout.slices),
          by_slice(blocks.counts, layout, is_complete ? 1 : layout.slices), squares, observed};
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
      Clustering next(slices, proposal, reassign(slices, proposal, runtime));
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

struct Refined {
  std::vector<Labels> labels;
  double score = 0;  // Lower is better.
};

// Improves one mode at a time, until none gains.
Refined descend(const TensorView& x, double squares, std::vector<Labels> labels,
                const std::vector<Tree>& trees, const std::vector<Freedom>& freedom,
                const Runtime& runtime) {
  double score = 0;
  for (Index turn = 0, settled = 0; settled < x.order() && turn < kMaxRounds * x.order(); ++turn) {
    const Index d = turn % x.order();
    ++settled;
    if (freedom[d] == Freedom::kNone) continue;
    const Slices slices = summarise(x, squares, labels, d, runtime);
    const Clustering before(slices, labels[d]);
    const Clustering after = improve_mode(slices, before, trees[d], freedom[d], runtime);
    if (after.score < before.score) settled = 1;
    labels[d] = after.labels;
    score = after.score - label_cost(after.labels);
  }
  for (const Labels& mode : labels) score += label_cost(mode);
  return {std::move(labels), score};
}

}  // namespace

std::vector<Labels> refine(const TensorView& x, const std::vector<std::vector<Labels>>& starts,
                           const std::vector<Tree>& trees, const std::vector<Freedom>& freedom,
                           const Runtime& runtime) {
  const double squares = runtime.sum(x.size(), [&](Index begin, Index end) {
    double total = 0;
    for (Index cell = begin; cell < end; ++cell)
      total += std::isnan(x[cell]) ? 0 : x[cell] * x[cell];
    return total;
  });
  // Members settle first, or a poor cut would be merged away before it could improve.
  std::vector<Freedom> members = freedom;
  std::replace(members.begin(), members.end(), Freedom::kMembersAndCount, Freedom::kMembers);
  std::vector<Refined> found(starts.size());
  runtime.side_by_side(length(starts), 20 * x.size(), [&](Index s, const Runtime& lent) {
    const Refined settled = descend(x, squares, starts[s], trees, members, lent);
    found[s] = descend(x, squares, settled.labels, trees, freedom, lent);
  });
  return found[order_by(length(found), [&](int s) { return found[s].score; })[0]].labels;
}

}  // namespace coco
