// Edges between neighbours, and their kernel weights.
#include "coco/weights/weights.h"

#include <cmath>

#include "coco/base/sort.h"
#include "coco/weights/neighbours.h"

namespace coco {
namespace {

using Lists = std::vector<std::vector<Neighbour>>;

// Distances within this factor are tied, so that a change in the sixth digit changes no neighbour.
constexpr double kTie = 1.0001;

struct Distinct {
  Points points;                         // Sorted, so that the slices' order decides nothing.
  std::vector<std::vector<int>> slices;  // At each point.
};

// Coordinates are rounded to 2^-30 of the largest, so that rounding error tells no duplicates
// apart.
Distinct distinct_points(const TensorView& coordinates) {
  const Index count = coordinates.shape[0];
  const Index dimension = coordinates.shape[1];
  double largest = 0;
  for (Index cell = 0; cell < coordinates.size(); ++cell) {
    largest = std::max(largest, std::abs(coordinates[cell]));
  }
  Points rows{count, dimension, std::vector<double>(coordinates.size())};
  for (Index axis = 0; axis < dimension && largest > 0; ++axis) {
    for (Index i = 0; i < count; ++i) {
      rows.values[i * dimension + axis] =
          std::round(coordinates[i + count * axis] / largest * 0x1p30);
    }
  }
  const auto precedes = [&](int a, int b) {
    return std::lexicographical_compare(rows[a], rows[a + 1], rows[b], rows[b + 1]);
  };
  std::vector<int> order = singletons(count);
  std::stable_sort(order.begin(), order.end(), precedes);
  Distinct out{{0, dimension, {}}, {}};
  for (const int i : order) {
    if (out.slices.empty() || precedes(out.slices.back()[0], i)) {
      out.slices.emplace_back();
      out.points.values.insert(out.points.values.end(), rows[i], rows[i + 1]);
      ++out.points.count;
    }
    out.slices.back().push_back(i);
  }
  return out;
}

double last_distance(const std::vector<Neighbour>& list, Index neighbours) {
  return list[std::min(neighbours, length(list)) - 1].distance;
}

// Each point's nearest, and any tied with the last of them. Weights hold the lengths.
Graph neighbour_edges(const Lists& lists, Index neighbours) {
  Graph edges;
  for (int i = 0; i < length(lists); ++i) {
    for (const Neighbour& other : lists[i]) {
      if (other.distance > last_distance(lists[i], neighbours) * kTie) break;
      edges.push_back({std::min(i, other.point), std::max(i, other.point), other.distance});
    }
  }
  const auto ends = [](const Edge& edge) { return std::pair(edge.i, edge.j); };
  edges = sorted_by_ends(std::move(edges), length(lists));
  edges.erase(
      std::unique(edges.begin(), edges.end(), [&](auto& a, auto& b) { return ends(a) == ends(b); }),
      edges.end());
  return edges;
}

Index connecting_neighbours(const Lists& lists) {
  DisjointSets components(length(lists));
  Index apart = length(lists);
  Index used = 0;
  for (; apart > 1 && used < length(lists[0]); ++used) {
    for (int i = 0; i < length(lists); ++i) {
      apart -= static_cast<Index>(components.join(i, lists[i][used].point));
    }
  }
  return used;
}

double median_length(const Graph& edges) {
  const std::vector<int> order = order_by(length(edges), [&](int e) { return edges[e].weight; });
  return (edges[order[(edges.size() - 1) / 2]].weight + edges[order[edges.size() / 2]].weight) / 2;
}

// Each edge has what its two ends dealt to it.
Graph walk_edges(const Lists& lists, Index neighbours, const Kernel& kernel) {
  Graph edges;
  for (int i = 0; i < length(lists); ++i) {
    const Index first = length(edges);
    const double reach = last_distance(lists[i], neighbours);
    double least = HUGE_VAL;
    for (const Neighbour& other : lists[i]) {
      if (other.distance > reach * kTie) break;
      const double scale = reach * last_distance(lists[other.point], neighbours);
      edges.push_back({i, other.point, kernel.sharpness * other.distance * other.distance / scale});
      least = std::min(least, edges.back().weight);
    }
    double total = 0;
    for (Index e = first; e < length(edges); ++e) {
      total += edges[e].weight = std::exp(least - edges[e].weight) + kernel.least_weight;
    }
    for (Index e = first; e < length(edges); ++e) edges[e].weight /= total;
  }
  return edges;
}

Graph bridges(const NeighbourSearch& search, const Graph& edges, Index count,
              const Runtime& runtime) {
  DisjointSets components(count);
  for (const Edge& edge : edges) components.join(edge.i, edge.j);
  return search.bridges(components, runtime);
}

Graph kernel_graph(const Points& points, Index neighbours, const Kernel& kernel,
                   const Runtime& runtime) {
  if (points.count < 2) return {};
  const NeighbourSearch search(points);
  const Index sought = neighbours > 0 ? neighbours + 10 : kernel.most_connecting;
  const Lists lists = search.nearest(std::min(sought, points.count - 1), runtime);
  if (neighbours == 0) neighbours = connecting_neighbours(lists);

  if (kernel.kind == Kernel::Kind::kWalk) {
    Graph edges = walk_edges(lists, neighbours, kernel);
    for (const Edge& bridge : bridges(search, edges, points.count, runtime)) {
      edges.push_back({bridge.i, bridge.j, kernel.least_weight});
    }
    return edges;
  }

  Graph edges = neighbour_edges(lists, neighbours);
  const double scale = median_length(edges);
  for (const Edge& bridge : bridges(search, edges, points.count, runtime)) edges.push_back(bridge);

  double heaviest = 0;
  for (Edge& edge : edges) {
    edge.weight = std::exp(-edge.weight * edge.weight / (scale * scale));
    heaviest = std::max(heaviest, edge.weight);
  }
  for (Edge& edge : edges) edge.weight = std::max(edge.weight / heaviest, kernel.least_weight);
  return edges;
}

}  // namespace

// Duplicates would use up each other's neighbours, so the graph is built on distinct slices.
// Each copy then hangs from the first, by an edge strong enough to fuse at any gamma.
Graph similarity_graph(const TensorView& coordinates, Index neighbours, const Kernel& kernel,
                       const Runtime& runtime) {
  const Distinct distinct = distinct_points(coordinates);
  const auto& slices = distinct.slices;
  Graph graph = kernel_graph(distinct.points, neighbours, kernel, runtime);
  std::vector<double> pull(slices.size());
  for (Edge& edge : graph) {
    pull[edge.i] += edge.weight;
    pull[edge.j] += edge.weight;
    edge = {slices[edge.i][0], slices[edge.j][0], edge.weight};
  }
  for (Index point = 0; point < length(slices); ++point) {
    const std::vector<int>& copies = slices[point];
    const double weight = 1 + 2 * pull[point] / static_cast<double>(copies.size());
    for (Index c = 1; c < length(copies); ++c) graph.push_back({copies[0], copies[c], weight});
  }
  return contract(graph, singletons(coordinates.shape[0]));
}

}  // namespace coco
