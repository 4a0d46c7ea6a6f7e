// The penalty, and where it starts to fuse.
#include "coco/solve/problem.h"

#include <utility>

#include "coco/base/sort.h"
#include "coco/solve/matchings.h"
#include "coco/solve/tiles.h"

namespace coco {
namespace {

Penalty in_solving_order(Penalty penalty) {
  for (Index d = 0; d < penalty.order(); ++d) {
    penalty.graphs[d] = in_matchings(penalty.graphs[d], penalty.shape[d]);
  }
  return penalty;
}

std::vector<double> edge_lengths(const Tiles<double>& tiles, const Graph& graph, const double* u,
                                 const Runtime& runtime) {
  const Index edges = length(graph);
  Cells squares(tiles.count() * edges);
  tiles.for_each(runtime, edges, [&](const Tile& tile, double* rows, auto lanes) COCO_INLINE {
    using P = Packet<double, lanes>;
    tiles.load<lanes>(tile, rows, u);
    for (Index e = 0; e < edges; ++e) {
      fetch_ahead(tile, graph, e + kEdgesAhead, rows);
      const double* head = rows + graph[e].i * tile.width;
      const double* tail = rows + graph[e].j * tile.width;
      typename P::Value total = {};
      for (Index c = 0; c < tile.width; c += lanes) {
        const typename P::Value difference = *P::at(head + c) - *P::at(tail + c);
        total += difference * difference;
      }
      squares[tile.index * edges + e] = P::sum(total);
    }
  });
  return combine_norms(squares, edges);
}

// Adds the gradient of one mode's penalty, per cell, to `gradient`.
void add_gradient(const Tiles<double>& tiles, const Graph& graph, const std::vector<double>& pull,
                  const double* u, Cells& gradient, const Runtime& runtime) {
  tiles.for_each(runtime, length(graph),
                 [&](const Tile& tile, double* rows, auto lanes) COCO_INLINE {
                   using P = Packet<double, lanes>;
                   tiles.load<lanes>(tile, rows, u);
                   Cells sums(tiles.slices() * tile.width, 0.0);
                   for (Index e = 0; e < length(graph); ++e) {
                     fetch_ahead(tile, graph, e + kEdgesAhead, rows, sums.data());
                     const Index head = graph[e].i * tile.width;
                     const Index tail = graph[e].j * tile.width;
                     for (Index c = 0; c < tile.width; c += lanes) {
                       const typename P::Value force =
                           pull[e] * (*P::at(rows + head + c) - *P::at(rows + tail + c));
                       *P::at(&sums[head + c]) += tiles.shares()[graph[e].i] * force;
                       *P::at(&sums[tail + c]) -= tiles.shares()[graph[e].j] * force;
                     }
                   }
                   tiles.add<lanes>(tile, sums.data(), gradient.data());
                 });
}

}  // namespace

Problem Problem::whole(const TensorView& x, std::vector<Graph> graphs, double threshold,
                       const Runtime& runtime) {
  Sizes sizes;
  for (const Index slices : x.shape) sizes.emplace_back(slices, 1.0);
  return {in_solving_order({x.shape, std::move(sizes), std::move(graphs)}),
          Loss(x, threshold, runtime)};
}

Problem Problem::of_blocks(const TensorView& means, const TensorView& observed, double squares,
                           Sizes sizes, std::vector<Graph> graphs) {
  Loss loss(means, outer_product(sizes, -1), observed, squares);
  return {in_solving_order({means.shape, std::move(sizes), std::move(graphs)}), std::move(loss)};
}

Penalty Penalty::between(const Partition& partition) const {
  Penalty out{partition.coarse(), {}, {}};
  for (Index d = 0; d < order(); ++d) {
    out.sizes.push_back(cluster_totals(sizes[d], partition[d]));
    out.graphs.push_back(contract(graphs[d], partition[d]));
  }
  return out;
}

Problem Problem::contract(const Partition& partition, const Runtime& runtime) const {
  Penalty fused = in_solving_order(between(partition));
  Loss within = loss.contract(partition, outer_product(fused.sizes, -1), runtime);
  return {std::move(fused), std::move(within)};
}

double Penalty::penalty(const Cells& u, double gamma, const Runtime& runtime) const {
  double total = 0;
  for (Index d = 0; d < order(); ++d) {
    if (graphs[d].empty()) continue;
    const std::vector<double> lengths = edge_lengths({*this, d}, graphs[d], u.data(), runtime);
    for (Index e = 0; e < length(lengths); ++e) total += radius(graphs[d][e], gamma) * lengths[e];
  }
  return total;
}

double Penalty::heft(Index mode) const {
  double weight = 0;
  for (const Edge& edge : graphs[mode]) weight += edge.weight;
  double columns = 1;
  for (Index d = 0; d < order(); ++d) {
    if (d != mode) columns *= std::accumulate(sizes[d].begin(), sizes[d].end(), 0.0);
  }
  return weight * std::sqrt(columns);
}

std::vector<int> Penalty::heaviest_first() const {
  std::vector<int> modes;
  for (const int d : order_by(order(), [&](int mode) { return -heft(mode); })) {
    if (!graphs[d].empty()) modes.push_back(d);
  }
  return modes;
}

Partition Penalty::join_within(const Cells& u, double distance, const Runtime& runtime) const {
  std::vector<Labels> labels = Partition::finest(shape).labels();
  for (Index d = 0; d < order(); ++d) {
    if (graphs[d].empty()) continue;
    const std::vector<double> lengths = edge_lengths({*this, d}, graphs[d], u.data(), runtime);
    DisjointSets clusters(shape[d]);
    for (Index e = 0; e < length(lengths); ++e) {
      if (lengths[e] <= distance) clusters.join(graphs[d][e].i, graphs[d][e].j);
    }
    labels[d] = clusters.labels();
  }
  return Partition(std::move(labels));
}

double Problem::fusion_scale(const Runtime& runtime) const {
  double heaviest = 0;
  for (const Graph& graph : graphs) {
    for (const Edge& edge : graph) heaviest = std::max(heaviest, edge.weight);
  }
  const Cells x = loss.start(runtime);
  Cells gradient(x.size());
  runtime.for_cells(length(x), [&](Index b) { gradient[b] = 0; });
  double penalty = 0;
  for (Index d = 0; d < order(); ++d) {
    if (graphs[d].empty()) continue;
    const Tiles<double> tiles(*this, d);
    std::vector<double> pull = edge_lengths(tiles, graphs[d], x.data(), runtime);
    for (Index e = 0; e < length(pull); ++e) {
      const double weight = graphs[d][e].weight / heaviest;
      penalty += weight * pull[e];
      if (pull[e] > 0) pull[e] = weight / pull[e];
    }
    add_gradient(tiles, graphs[d], pull, x.data(), gradient, runtime);
  }
  const double rate = runtime.sum(length(x), [&](Index begin, Index end) {
    double total = 0;
    for (Index b = begin; b < end; ++b) total += loss.cells(b) * gradient[b] * gradient[b];
    return total;
  });
  return rate > 0 ? penalty / rate / heaviest : 0;
}

}  // namespace coco
