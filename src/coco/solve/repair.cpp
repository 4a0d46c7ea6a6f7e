// Most of a duality gap comes from the part of the flow that varies within a block of fused
// slices, which iteration removes slowly. But that part can be cancelled exactly, by sending it
// along spanning trees of each cluster. If their edges have the slack to carry it, the
// repaired point is feasible, and its dual value is that of the contracted problem.
#include "coco/solve/repair.h"

#include <utility>

#include "coco/base/sort.h"
#include "coco/solve/tiles.h"

namespace coco {
namespace {

struct Branch {
  int slice;
  int parent;
  int edge;
};

// The spanning tree of greatest slack in each cluster, leaves first.
std::vector<Branch> spanning_forest(const Graph& graph, const std::vector<double>& slack,
                                    const Labels& labels) {
  DisjointSets joined(length(labels));
  // Per slice, the number of its branches and their edges combined by exclusive or. Once it is a
  // leaf, that names its one edge.
  std::vector<int> degrees(labels.size());
  std::vector<int> edges(labels.size());
  const auto count = [&](int e, int change) {
    for (const int end : {graph[e].i, graph[e].j}) {
      degrees[end] += change;
      edges[end] ^= e;
    }
  };
  for (const int e : order_by(length(graph), [&](int edge) { return -slack[edge]; })) {
    if (labels[graph[e].i] == labels[graph[e].j] && joined.join(graph[e].i, graph[e].j))
      count(e, 1);
  }
  std::vector<Branch> branches;
  for (int first = 0; first < length(labels); ++first) {
    for (int leaf = first; degrees[leaf] == 1; leaf = branches.back().parent) {
      const int e = edges[leaf];
      branches.push_back({leaf, graph[e].i + graph[e].j - leaf, e});
      count(e, -1);
    }
  }
  return branches;
}

// Takes from `excess` the means of one mode's clusters, and returns them.
Cells take_means(Cells& excess, const Penalty& layout, Index mode, const Labels& labels,
                 const Runtime& runtime) {
  const Unfolding fine(layout.shape, mode);
  const std::vector<double> totals = cluster_totals(layout.sizes[mode], labels);
  Unfolding coarse = fine;
  coarse.slices = length(totals);
  Cells means(coarse.slices * coarse.columns(), 0.0);
  constexpr Index kLongestRun = 512;
  const Index runs = (fine.inner + kLongestRun - 1) / kLongestRun;
  runtime.for_each(runs * fine.outer, length(excess), [&](Index task) {
    const Index b = task / runs;
    const Index begin = task % runs * kLongestRun;
    const Index end = std::min(begin + kLongestRun, fine.inner);
    const auto each_slice = [&](const auto& visit) {
      for (Index i = 0; i < fine.slices; ++i) {
        const double share = layout.sizes[mode][i] / totals[labels[i]];
        double* slice = &excess[fine.at(i, b)];
        double* mean = &means[coarse.at(labels[i], b)];
        for (Index a = begin; a < end; ++a) visit(slice[a], mean[a], share);
      }
    };
    each_slice([](double cell, double& mean, double share) { mean += share * cell; });
    each_slice([](double& cell, double mean, double /*share*/) { cell -= mean; });
  });
  return means;
}

// The norm of what each branch carries if the forest takes all of `excess`, whose means are zero.
std::vector<double> loads(const Tiles<double>& tiles, const std::vector<double>& sizes,
                          const std::vector<Branch>& forest, const Cells& excess,
                          const Runtime& runtime) {
  const Index branches = length(forest);
  Cells squares(tiles.count() * branches);
  tiles.for_each(runtime, branches, [&](const Tile& tile, double* rows, auto lanes) COCO_INLINE {
    using P = Packet<double, lanes>;
    tiles.load<lanes>(tile, rows, excess.data());
    // Each slice comes to hold what its subtree must send, divided by its own size.
    for (Index t = 0; t < branches; ++t) {
      const double* slice = rows + forest[t].slice * tile.width;
      double* parent = rows + forest[t].parent * tile.width;
      const double own = sizes[forest[t].slice];
      const double share = 1 / sizes[forest[t].parent];
      typename P::Value total = {};
      for (Index c = 0; c < tile.width; c += lanes) {
        const typename P::Value sent = own * *P::at(slice + c);
        *P::at(parent + c) += share * sent;
        total += sent * sent;
      }
      squares[tile.index * branches + t] = P::sum(total);
    }
  });
  return combine_norms(squares, branches);
}

// Can the edges within one mode's clusters carry `excess`? One forest takes the share that it has
// the slack for, and the next is grown on the slack that is left, until that looks hopeless.
bool can_carry(const Cells& excess, const Penalty& layout, Index mode, const Graph& graph,
               const Labels& labels, std::vector<double>& slack, const Runtime& runtime) {
  constexpr int kMostForests = 6;
  const Tiles<double> tiles(layout, mode);
  double left = 1;
  for (int forests = kMostForests; forests > 0; --forests) {
    const std::vector<Branch> forest = spanning_forest(graph, slack, labels);
    const std::vector<double> load = loads(tiles, layout.sizes[mode], forest, excess, runtime);
    double share = left;
    for (Index t = 0; t < length(forest); ++t) {
      if (!(share * load[t] <= slack[forest[t].edge])) share = slack[forest[t].edge] / load[t];
      if (!(share * forests >= left)) return false;
    }
    if (share >= left) return true;
    for (Index t = 0; t < length(forest); ++t) slack[forest[t].edge] -= share * load[t];
    left -= share;
  }
  return false;
}

// Half the sum of squares over the original cells.
double half_squares(const Cells& excess, const Sizes& sizes) {
  const Cells repeats = outer_product(sizes, 0);
  double total = 0;
  Index cell = 0;
  for (const double repeat : repeats) {
    for (const double size : sizes[0]) {
      total += repeat * size * excess[cell] * excess[cell];
      ++cell;
    }
  }
  return total / 2;
}

}  // namespace

double repair(const Problem& problem, DualPoint& point, const Cells& centres, double spare,
              const Runtime& runtime) {
  Cells& flow = point.flow;
  point.partition.for_each(runtime, [&](Index cell, Index block) {
    flow[cell] += problem.loss.derivatives(cell, centres[block]).slope / problem.loss.cells(cell);
  });
  Cells contracted;
  Penalty layout{problem.shape, problem.sizes, {}};
  // The first mode carries most of the excess.
  for (const int d : problem.heaviest_first()) {
    const Labels& labels = point.partition[d];
    if (point.partition.coarse()[d] == layout.shape[d]) continue;
    Cells& excess = contracted.empty() ? flow : contracted;
    Cells means = take_means(excess, layout, d, labels, runtime);
    if (!can_carry(excess, layout, d, problem.graphs[d], labels, point.slack[d], runtime))
      return HUGE_VAL;
    contracted = std::move(means);
    layout.shape[d] = point.partition.coarse()[d];
    layout.sizes[d] = cluster_totals(layout.sizes[d], labels);
    if (!problem.loss.is_plain() || layout.shape == point.partition.coarse()) continue;
    const double shortfall = half_squares(contracted, layout.sizes);
    if (shortfall <= spare) return shortfall;
  }
  return 0;
}

}  // namespace coco
