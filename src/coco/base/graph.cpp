// Labels, contraction of graphs, and disjoint sets.
#include "coco/base/graph.h"

#include <numeric>

namespace coco {

Labels singletons(Index slices) {
  Labels labels(slices);
  std::iota(labels.begin(), labels.end(), 0);
  return labels;
}

int cluster_count(const Labels& labels) {
  return labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end()) + 1;
}

Labels canonical(const Labels& labels) {
  std::vector<int> renamed(cluster_count(labels), -1);
  Labels out(labels.size());
  int next = 0;
  for (Index i = 0; i < length(labels); ++i) {
    if (renamed[labels[i]] < 0) renamed[labels[i]] = next++;
    out[i] = renamed[labels[i]];
  }
  return out;
}

Graph contract(const Graph& graph, const Labels& labels) {
  Graph crossing;
  for (const Edge& edge : graph) {
    const auto [a, b] = std::minmax(labels[edge.i], labels[edge.j]);
    if (a != b) crossing.push_back({a, b, edge.weight});
  }
  // Two counting sorts, by the second end and then by the first.
  Graph sorted(crossing.size());
  for (const auto end : {&Edge::j, &Edge::i}) {
    std::vector<Index> next(labels.size() + 1);
    for (const Edge& edge : crossing) ++next[edge.*end + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const Edge& edge : crossing) sorted[next[edge.*end]++] = edge;
    crossing.swap(sorted);
  }
  Graph merged;
  for (const Edge& edge : crossing) {
    if (!merged.empty() && merged.back().i == edge.i && merged.back().j == edge.j) {
      merged.back().weight += edge.weight;
    } else {
      merged.push_back(edge);
    }
  }
  return merged;
}

bool DisjointSets::join(int i, int j) {
  const int a = find(i);
  const int b = find(j);
  parent_[std::max(a, b)] = std::min(a, b);
  return a != b;
}

Labels DisjointSets::labels() {
  Labels roots(parent_.size());
  for (int i = 0; i < length(roots); ++i) roots[i] = find(i);
  return canonical(roots);
}

}  // namespace coco
