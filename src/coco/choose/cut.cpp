// Cuts that pass over stray slices, and the choice among them.
#include "coco/choose/cut.h"

#include "coco/base/partition.h"
#include "coco/base/sort.h"

namespace coco {
namespace {

// The coarsest level with `clusters` clusters of at least `least` slices; 0 if there is none.
Index coarsest_level(const Tree& tree, Index clusters, double least) {
  const Index slices = length(tree) + 1;
  std::vector<double> sizes(slices, 1);
  const auto counts = [&](Index node) { return static_cast<Index>(sizes[node] >= least); };
  Index sizeable = slices * counts(0);
  Index level = sizeable >= clusters ? slices : 0;
  for (Index m = 0; m < length(tree); ++m) {
    sizes.push_back(sizes[tree[m].first] + sizes[tree[m].second]);
    sizeable += counts(slices + m) - counts(tree[m].first) - counts(tree[m].second);
    if (sizeable >= clusters) level = slices - m - 1;
  }
  return level;
}

// Outlying slices fuse last, so a plain cut tends to give one giant cluster and some strays. This
// keeps the largest clusters of the coarsest level that has enough of them, each with a tenth of
// the average size or more. The other slices are strays.
Labels cut_past_strays(const Tree& tree, Index clusters) {
  Index level = 0;
  double least = 0.1 * static_cast<double>(length(tree) + 1) / static_cast<double>(clusters);
  for (; level == 0; least /= 2) level = coarsest_level(tree, clusters, least);
  Labels labels = cut_tree(tree, level);
  const std::vector<double> sizes = cluster_sizes(labels);
  const std::vector<int> largest = order_by(level, [&](int cluster) { return -sizes[cluster]; });
  Labels renamed(level, Separation::kStray);
  for (int c = 0; c < clusters; ++c) renamed[largest[c]] = c;
  for (int& label : labels) label = renamed[label];
  return labels;
}

}  // namespace

std::vector<Scored> best_cuts(const Separation& separation, const std::vector<Tree>& trees,
                              const std::vector<int>& counts, const Runtime& runtime) {
  std::vector<Scored> best(counts.size());
  const Index work = 300 * length(trees[0]) * length(counts);
  runtime.side_by_side(length(counts), work, [&](Index c, const Runtime& lent) {
    const auto offer = [&](const Labels& start) {
      Scored scored = separation.improve(start);
      if (best[c].labels.empty() || scored.beats(best[c], 1e-12)) best[c] = std::move(scored);
      lent.poll();
    };
    for (const Tree& tree : trees) {
      offer(cut_tree(tree, counts[c]));
      const Labels sizeable = cut_past_strays(tree, counts[c]);
      if (std::count(sizeable.begin(), sizeable.end(), Separation::kStray) > 0) offer(sizeable);
    }
  });
  return best;
}

}  // namespace coco
