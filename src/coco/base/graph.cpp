// Labels, contraction of graphs, and disjoint sets.
#include "coco/base/graph.h"

#include <numeric>

#include "coco/base/sort.h"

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

Graph sorted_by_ends(Graph graph, Index slices) {
  Graph spare(graph.size());
  for (const auto end : {&Edge::j, &Edge::i}) {
    counting_sort(graph, spare, slices, [end](const Edge& edge) { return edge.*end; });
  }
  return graph;
}

Graph contract(const Graph& graph, const Labels& labels) {
  Graph crossing;
  for (const Edge& edge : graph) {
    const auto [a, b] = std::minmax(labels[edge.i], labels[edge.j]);
    if (a != b) crossing.push_back({a, b, edge.weight});
  }
  Graph merged;
  for (const Edge& edge : sorted_by_ends(std::move(crossing), length(labels))) {
    if (!merged.empty() && merged.back().i == edge.i && merged.back().j == edge.j) {
      merged.back().weight += edge.weight;
    } else {
      merged.push_back(edge);
    }
  }
  return merged;
}

Graph in_walking_order(const Graph& graph, Index slices) {
  // Each slice has a chain of links. Edge e is link 2 e from its first end, and 2 e + 1 back.
  std::vector<Index> first(slices, -1);
  std::vector<Index> next;
  for (const Edge& edge : graph) {
    for (const int end : {edge.i, edge.j}) next.push_back(std::exchange(first[end], length(next)));
  }
  Graph walked;
  walked.reserve(graph.size());
  std::vector<int> queue;
  std::vector<Index> place(slices, -1);
  const auto reach = [&](int slice) {
    if (place[slice] >= 0) return;
    place[slice] = length(queue);
    queue.push_back(slice);
  };
  int start = 0;
  for (Index turn = 0; turn < slices; ++turn) {
    while (turn == length(queue)) reach(start++);
    for (Index link = first[queue[turn]]; link >= 0; link = next[link]) {
      const Edge& edge = graph[link / 2];
      const int other = link % 2 == 0 ? edge.j : edge.i;
      reach(other);
      if (place[other] > turn) walked.push_back({queue[turn], other, edge.weight});
    }
  }
  return walked;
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
