// Building and searching the k-d tree.
#include "coco/weights/neighbours.h"

#include <Eigen/Core>
#include <cmath>
#include <tuple>

#include "coco/base/partition.h"

namespace coco {
namespace {

constexpr int kMixed = -1;

bool is_nearer(const Neighbour& a, const Neighbour& b) {
  return std::tie(a.distance, a.point) < std::tie(b.distance, b.point);
}

}  // namespace

// Looks for the nearest points to `from` outside the group `own`. Distances are squared.
struct NeighbourSearch::Query {
  const double* from;
  int own;
  Index count;
  const Labels& groups;
  const Labels& node_groups;  // kMixed unless all of a node's points share a group.
  double reach = HUGE_VAL;    // Nothing farther is of use.
  Index budget = kBudget;
  std::vector<Neighbour> kept = {};  // The nearest first.

  void offer(const Neighbour& found) {
    if (found.distance > reach) return;
    kept.reserve(count + 1);
    kept.push_back(found);
    Index place = length(kept) - 1;
    for (; place > 0 && is_nearer(found, kept[place - 1]); --place) kept[place] = kept[place - 1];
    kept[place] = found;
    if (length(kept) > count) kept.pop_back();
    if (length(kept) == count) reach = kept.back().distance;
  }

  std::vector<Neighbour> nearest_first() {
    for (Neighbour& found : kept) found.distance = std::sqrt(found.distance);
    return std::move(kept);
  }
};

NeighbourSearch::NeighbourSearch(const Points& points)
    : points_(&points), order_(singletons(points.count)) {
  build(0, static_cast<int>(points.count));
}

// NOLINTNEXTLINE(misc-no-recursion): the tree is balanced.
int NeighbourSearch::build(int begin, int end) {
  constexpr int kLeafSize = 16;
  const Points& points = *points_;
  const int id = static_cast<int>(nodes_.size());
  Node node{begin, end};
  nodes_.push_back(node);
  if (end - begin <= kLeafSize) return id;

  std::vector<double> least(points.dimension, HUGE_VAL);
  std::vector<double> most(points.dimension, -HUGE_VAL);
  for (int p = begin; p < end; ++p) {
    for (Index axis = 0; axis < points.dimension; ++axis) {
      least[axis] = std::min(least[axis], points[order_[p]][axis]);
      most[axis] = std::max(most[axis], points[order_[p]][axis]);
    }
  }
  for (Index axis = 1; axis < points.dimension; ++axis) {
    if (most[axis] - least[axis] > most[node.axis] - least[node.axis]) node.axis = axis;
  }
  const int middle = begin + (end - begin) / 2;
  std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                   [&](int a, int b) {
                     return std::tie(points[a][node.axis], a) < std::tie(points[b][node.axis], b);
                   });
  node.cut = points[order_[middle]][node.axis];
  node.low = build(begin, middle);
  node.high = build(middle, end);
  nodes_[id] = node;
  return id;
}

// NOLINTNEXTLINE(misc-no-recursion): the tree is balanced.
void NeighbourSearch::search(int node, Query& query) const {
  const Node& here = nodes_[node];
  if (query.node_groups[node] == query.own || (query.budget <= 0 && query.reach < HUGE_VAL)) return;
  if (here.low >= 0) {
    const double offset = query.from[here.axis] - here.cut;
    search(offset < 0 ? here.low : here.high, query);
    if (offset * offset <= query.reach) search(offset < 0 ? here.high : here.low, query);
    return;
  }
  query.budget -= here.end - here.begin;
  for (int p = here.begin; p < here.end; ++p) {
    measure(order_[p], query);
  }
}

inline void NeighbourSearch::measure(int point, Query& query) const {
  if (query.groups[point] == query.own) return;
  const auto at = [&](const double* first) {
    return Eigen::Map<const Eigen::VectorXd>(first, points_->dimension);
  };
  query.offer({(at((*points_)[point]) - at(query.from)).squaredNorm(), point});
}

std::vector<std::vector<Neighbour>> NeighbourSearch::nearest(Index count,
                                                             const Runtime& runtime) const {
  const Index size = points_->count;
  const Labels groups = singletons(size);
  const Labels node_groups(nodes_.size(), kMixed);
  std::vector<std::vector<Neighbour>> lists(size);
  const Index cost = std::min(size, kBudget) * points_->dimension;
  runtime.in_ranges(size, cost, [&](Index first, Index many) {
    for (Index p = first; p < first + many; ++p) {
      const int own = order_[p];
      Query query{(*points_)[own], own, count, groups, node_groups};
      search(0, query);
      lists[own] = query.nearest_first();
    }
  });
  return lists;
}

std::vector<std::vector<Neighbour>> NeighbourSearch::nearest_to(const Points& others, Index count,
                                                                const Runtime& runtime) const {
  const Labels groups(points_->count);
  const Labels node_groups(nodes_.size());
  std::vector<std::vector<Neighbour>> lists(others.count);
  const Index cost = std::min(points_->count, kBudget) * points_->dimension;
  runtime.in_ranges(others.count, cost, [&](Index first, Index many) {
    for (Index p = first; p < first + many; ++p) {
      Query query{others[p], kMixed, count, groups, node_groups};
      search(0, query);
      lists[p] = query.nearest_first();
    }
  });
  return lists;
}

Graph NeighbourSearch::bridges(DisjointSets components, const Runtime& runtime) const {
  Graph added;
  for (Labels groups = components.labels(); cluster_count(groups) > 1;
       groups = components.labels()) {
    Labels node_groups(nodes_.size());
    for (Index id = 0; id < length(nodes_); ++id) {
      const auto first = order_.begin() + nodes_[id].begin;
      const bool pure = std::all_of(first, order_.begin() + nodes_[id].end,
                                    [&](int point) { return groups[point] == groups[*first]; });
      node_groups[id] = pure ? groups[*first] : kMixed;
    }
    Graph shortest(cluster_count(groups), {0, 0, HUGE_VAL});
    const std::vector<double> sizes = cluster_sizes(groups);
    std::vector<Index> seen(sizes.size());
    for (int point = 0; point < points_->count; ++point) {
      const auto stride = static_cast<Index>(std::ceil(sizes[groups[point]] / kBudget));
      if (seen[groups[point]]++ % stride != 0) continue;
      Edge& best = shortest[groups[point]];
      Query query{(*points_)[point], groups[point], 1, groups, node_groups, best.weight};
      search(0, query);
      if (!query.kept.empty()) best = {point, query.kept[0].point, query.kept[0].distance};
      runtime.poll();
    }
    for (const Edge& edge : shortest) {
      if (components.join(edge.i, edge.j))
        added.push_back({edge.i, edge.j, std::sqrt(edge.weight)});
    }
  }
  return added;
}

}  // namespace coco
