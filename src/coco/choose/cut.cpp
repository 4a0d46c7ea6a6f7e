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
// keeps the largest clusters of the coarsest level that has enough of them, each with a `share`
// of the average size or more. The other slices are strays.
Labels cut_past_strays(const Tree& tree, Index clusters, double share) {
  Index level = 0;
  double least = share * static_cast<double>(length(tree) + 1) / static_cast<double>(clusters);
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

Scored best_cut(const std::function<Scored(const Labels&)>& improve, const Tree& tree,
                Index clusters, const std::vector<double>& shares, double margin) {
  Scored best;
  Labels tried;
  for (const double share : shares) {
    Labels start = cut_past_strays(tree, clusters, share);
    if (start == tried) continue;
    Scored scored = improve(start);
    if (tried.empty() || scored.score > best.score + margin) best = std::move(scored);
    tried = std::move(start);
  }
  return best;
}

}  // namespace coco
