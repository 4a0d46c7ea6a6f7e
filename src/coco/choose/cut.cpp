// Proposals for a given number of clusters, and their judge.
#include "coco/choose/cut.h"

#include <cmath>

#include "coco/base/partition.h"
#include "coco/weights/weights.h"

namespace coco {
namespace {

// Fewer slices than a tenth of an average cluster are strays.
double sizeable(const Tree& tree, Index clusters) {
  return 0.1 * static_cast<double>(length(tree) + 1) / static_cast<double>(clusters);
}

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

// Keeps the largest clusters of the coarsest level that has enough sizeable ones. The other
// slices join them by the shortest edges, from the first of `graphs` that reaches them.
Labels attach_strays(const TensorView& coordinates, const std::vector<Graph>& graphs,
                     const Tree& tree, Index clusters) {
  const Index slices = coordinates.shape[0];
  Index level = 0;
  for (double least = sizeable(tree, clusters); level == 0; least /= 2) {
    level = coarsest_level(tree, clusters, least);
  }
  const Labels fine = cut_tree(tree, level);
  const std::vector<double> sizes = cluster_sizes(fine);
  const std::vector<int> largest = order_by(level, [&](int cluster) { return -sizes[cluster]; });
  std::vector<bool> kept(level);
  for (Index c = 0; c < clusters; ++c) kept[largest[c]] = true;

  DisjointSets sets(slices);
  std::vector<int> first(level, -1);
  std::vector<bool> settled(slices);  // Holds for the root of each set.
  for (int i = 0; i < slices; ++i) {
    if (first[fine[i]] < 0) first[fine[i]] = i;
    settled[i] = kept[fine[i]];
    if (settled[i]) sets.join(first[fine[i]], i);
  }
  for (const Graph& graph : graphs) {
    std::vector<double> squares(graph.size());
    for (Index column = 0; column < coordinates.size(); column += slices) {
      for (Index e = 0; e < length(graph); ++e) {
        const double step = coordinates[column + graph[e].i] - coordinates[column + graph[e].j];
        squares[e] += step * step;
      }
    }
    for (const int e : order_by(length(graph), [&](int edge) { return squares[edge]; })) {
      const int a = sets.find(graph[e].i);
      const int b = sets.find(graph[e].j);
      if (settled[a] && settled[b]) continue;
      sets.join(a, b);
      settled[std::min(a, b)] = settled[a] || settled[b];
    }
  }
  return sets.labels();
}

// Cuts twice as finely, and merges back by Ward's rule.
Labels merge_back(const TensorView& coordinates, const Graph& graph, const Tree& tree,
                  Index clusters, const Runtime& runtime) {
  const Index slices = coordinates.shape[0];
  const std::vector<Labels> levels{cut_tree(tree, std::min(2 * clusters, slices)), Labels(slices)};
  return cut_tree(build_tree(coordinates, graph, levels, runtime), clusters);
}

// Removes the weakest edges. This parts shapes that enclose one another, which convex clustering
// shrinks onto the same centre.
Labels break_weakest(const Graph& graph, Index slices, Index clusters) {
  DisjointSets sets(slices);
  for (const int e : order_by(length(graph), [&](int edge) { return -graph[edge].weight; })) {
    if (slices > clusters && sets.join(graph[e].i, graph[e].j)) --slices;
  }
  return sets.labels();
}

// Summed over clusters, the share of their edges' weight that leaves them.
double normalised_cut(const Graph& graph, const Labels& labels) {
  std::vector<double> leaving(cluster_count(labels));
  std::vector<double> volume(leaving.size());
  for (const Edge& edge : graph) {
    for (const int end : {labels[edge.i], labels[edge.j]}) {
      volume[end] += edge.weight;
      if (labels[edge.i] != labels[edge.j]) leaving[end] += edge.weight;
    }
  }
  return std::inner_product(leaving.begin(), leaving.end(), volume.begin(), 0.0, std::plus<>(),
                            std::divides<>());
}

double within_squares(const TensorView& coordinates, const Labels& labels, const Runtime& runtime) {
  const Partition partition({labels, singletons(coordinates.shape[1])});
  BlockSums blocks = block_sums(coordinates, partition, runtime);
  for (Index b = 0; b < partition.blocks(); ++b) blocks.sums[b] /= blocks.counts[b];
  return residual_squares(coordinates, partition, blocks.sums.data(), runtime);
}

}  // namespace

// The judge is the normalised cut of a graph with more neighbours than the tree's, which is not
// misled by the same chance gaps. It is blind to how far out a few slices lie, so sums of squares
// overrule it: against a proposal that leaves twice as much as another, and against one with
// strays that explains half as much.
Labels choose_cut(const TensorView& coordinates, const Graph& graph, const Tree& tree,
                  Index clusters, const Runtime& runtime) {
  const Index neighbours = std::clamp<Index>(coordinates.shape[0] / 5, 2, 15);
  const Graph judge = similarity_graph(coordinates, neighbours, Kernel::kLocal, runtime);
  std::vector<Labels> proposals{cut_tree(tree, clusters),
                                attach_strays(coordinates, {graph, judge}, tree, clusters),
                                merge_back(coordinates, graph, tree, clusters, runtime),
                                break_weakest(graph, coordinates.shape[0], clusters)};
  if (cluster_count(proposals.back()) > clusters) proposals.pop_back();
  std::vector<double> squares;
  squares.reserve(proposals.size());
  for (const Labels& labels : proposals)
    squares.push_back(within_squares(coordinates, labels, runtime));
  const double least = *std::min_element(squares.begin(), squares.end());
  const double total = within_squares(coordinates, Labels(coordinates.shape[0]), runtime);
  const auto cost = [&](int p) {
    const std::vector<double> sizes = cluster_sizes(proposals[p]);
    const bool has_strays =
        *std::min_element(sizes.begin(), sizes.end()) < sizeable(tree, clusters);
    const bool overruled = squares[p] > 2 * least || (has_strays && 2 * squares[p] > total + least);
    return overruled ? HUGE_VAL : normalised_cut(judge, proposals[p]);
  };
  return proposals[order_by(length(proposals), cost)[0]];
}

}  // namespace coco
