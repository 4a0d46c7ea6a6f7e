// Most of a duality gap comes from the part of the flow that varies within a block of fused
// slices, which iteration removes slowly. But that part can be cancelled exactly, by sending it
// along a spanning tree of each cluster. If the tree's edges have the slack to carry it, the
// repaired point is feasible, and its dual value is that of the contracted problem.
#include "coco/solve/certificate.h"

#include <utility>

namespace coco {
namespace {

struct Branch {
  int slice;
  int parent;
  double slack;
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
      branches.push_back({leaf, graph[e].i + graph[e].j - leaf, slack[e]});
      count(e, -1);
    }
  }
  return branches;
}

// Sends what `excess` varies within the clusters of one mode along the forest. If that fits,
// replaces `excess`, `shape` and `sizes` by those of the cluster means.
bool route(Cells& excess, Shape& shape, Sizes& sizes, Index mode, const Labels& labels,
           const std::vector<Branch>& forest) {
  const Unfolding fine(shape, mode);
  const Cells repeats = outer_product(sizes, mode);
  const std::vector<double> size = sizes[mode];
  sizes[mode] = cluster_totals(size, labels);
  shape[mode] = length(sizes[mode]);
  const Unfolding coarse(shape, mode);

  Cells means(cell_count(shape), 0.0);
  std::vector<double> squares(forest.size());
  for (Index b = 0; b < fine.outer; ++b) {
    for (Index i = 0; i < fine.slices; ++i) {
      const double share = size[i] / sizes[mode][labels[i]];
      const double* slice = &excess[fine.at(i, b)];
      double* mean = &means[coarse.at(labels[i], b)];
      for (Index a = 0; a < fine.inner; ++a) mean[a] += share * slice[a];
    }
    // Each slice comes to hold what its subtree must send, divided by its own size.
    for (Index t = 0; t < length(forest); ++t) {
      const Branch& branch = forest[t];
      const double* slice = &excess[fine.at(branch.slice, b)];
      const double* mean = &means[coarse.at(labels[branch.slice], b)];
      double* parent = &excess[fine.at(branch.parent, b)];
      const double own = size[branch.slice];
      const double share = 1 / size[branch.parent];
      double total = 0;
      for (Index a = 0; a < fine.inner; ++a) {
        const double sent = own * (slice[a] - mean[a]);
        parent[a] += share * sent;
        total += repeats[a + fine.inner * b] * sent * sent;
      }
      squares[t] += total;
      if (!(std::sqrt(squares[t]) <= branch.slack)) return false;
    }
  }
  excess = std::move(means);
  return true;
}

// Can the flow be made to balance the loss's slope at `centres` in every cell, up to a constant
// per block? Spends the flow.
bool can_repair(const Problem& problem, DualPoint& point, const Cells& centres,
                const Runtime& runtime) {
  Cells& excess = point.flow;
  point.partition.for_each(runtime, [&](Index cell, Index block) {
    excess[cell] += problem.loss.derivatives(cell, centres[block]).slope / problem.loss.cells(cell);
  });
  Shape shape = problem.shape;
  Sizes sizes = problem.sizes;
  for (Index d = problem.order() - 1; d >= 0; --d) {
    const Labels& labels = point.partition[d];
    const auto forest = spanning_forest(problem.graphs[d], point.slack[d], labels);
    if (!forest.empty() && !route(excess, shape, sizes, d, labels, forest)) return false;
  }
  return true;
}

void set_objective(Solution& solution, const Problem& problem, double gamma,
                   const Runtime& runtime) {
  solution.loss = problem.loss.value(solution.centres, runtime);
  solution.objective = solution.loss + problem.penalty(solution.centres, gamma, runtime);
}

}  // namespace

Solution evaluate(const Problem& problem, double gamma, DualPoint point,
                  const std::function<double(double)>& goal, const Runtime& runtime) {
  const Loss& loss = problem.loss;
  Solution solution;
  solution.partition = point.partition;
  if (!point.partition.fuses()) {
    solution.bound = loss.dual(point.flow, runtime, loss.is_plain() ? &point.flow : nullptr);
    solution.centres = std::move(loss.is_plain() ? point.flow : point.estimate);
    set_objective(solution, problem, gamma, runtime);
    return solution;
  }

  const Problem fused = problem.contract(point.partition, runtime);
  Cells balanced = loss.average(point.flow, point.partition, fused.loss, runtime);
  const double repaired_bound = fused.loss.dual(balanced, runtime, &balanced);
  if (loss.is_plain()) {
    solution.centres.swap(balanced);
  } else {
    solution.centres = loss.average(point.estimate, point.partition, fused.loss, runtime);
  }
  set_objective(solution, fused, gamma, runtime);
  solution.bound = loss.dual(point.flow, runtime);
  const double needed = goal(solution.objective);
  if (solution.bound < needed && repaired_bound >= needed &&
      can_repair(problem, point, loss.is_plain() ? solution.centres : balanced, runtime)) {
    solution.bound = repaired_bound;
  }
  return solution;
}

}  // namespace coco
