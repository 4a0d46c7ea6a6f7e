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

// Makes the flow balance the loss's slope at `centres` in every cell, up to a constant per block,
// one mode after another. Returns how far the dual value stays below that of a full repair, as soon
// as that is within `spare`, or infinity. Spends the flow.
double repair(const Problem& problem, DualPoint& point, const Cells& centres, double spare,
              const Runtime& runtime) {
  Cells& excess = point.flow;
  point.partition.for_each(runtime, [&](Index cell, Index block) {
    excess[cell] += problem.loss.derivatives(cell, centres[block]).slope / problem.loss.cells(cell);
  });
  Shape shape = problem.shape;
  Sizes sizes = problem.sizes;
  // The first mode carries most of the excess.
  for (const int d : problem.heaviest_first()) {
    const Labels& labels = point.partition[d];
    const auto forest = spanning_forest(problem.graphs[d], point.slack[d], labels);
    if (forest.empty()) continue;
    if (!route(excess, shape, sizes, d, labels, forest)) return HUGE_VAL;
    const double shortfall = problem.loss.is_plain() ? half_squares(excess, sizes) : HUGE_VAL;
    if (shortfall <= spare) return shortfall;
  }
  return 0;
}

// Per block of `partition`, which makes `fused` of the problem, the average of value(cell).
template <class Value>
Cells block_averages(const Loss& loss, const Partition& partition, const Penalty& fused,
                     const Runtime& runtime, const Value& value) {
  Cells out = partition.totals(runtime, [&](Index b) { return loss.cells(b) * value(b); });
  const std::vector<double>& sizes = fused.sizes[0];
  const Cells repeats = outer_product(fused.sizes, 0);
  runtime.in_ranges(length(repeats), length(sizes), [&](Index first, Index count) {
    for (Index fibre = first; fibre < first + count; ++fibre) {
      double* totals = &out[fibre * length(sizes)];
      for (Index i = 0; i < length(sizes); ++i) totals[i] /= sizes[i] * repeats[fibre];
    }
  });
  return out;
}

// The loss at the fused estimate, and the dual function before and after a repair.
struct Values {
  double loss = 0;
  double bound = 0;
  double repaired = 0;

  Values operator+(const Values& other) const {
    return {loss + other.loss, bound + other.bound, repaired + other.repaired};
  }
};

// What a dual point gives among the arrays that are fused as it is.
struct Fused {
  Cells centres;
  double penalty = 0;
  Values values;
  Cells minimiser;  // Of loss(u) + <flow, u>. Empty if that is the centres.
};

// Under the plain loss one pass gives all three values, and no contracted loss takes up memory.
Fused fuse_plain(const Problem& problem, double gamma, const DualPoint& point,
                 const Runtime& runtime) {
  const Loss& loss = problem.loss;
  const Penalty between = problem.between(point.partition);
  Fused out;
  out.centres = block_averages(loss, point.partition, between, runtime,
                               [&](Index b) { return loss.mean(b) - point.flow[b]; });
  out.penalty = between.penalty(out.centres, gamma, runtime);
  out.values = Values{loss.offset(), loss.offset(), loss.offset()} +
               point.partition.sum(runtime, [&](Index cell, Index block) {
                 const double residual = loss.mean(cell) - out.centres[block];
                 const double square = loss.cells(cell) * residual * residual / 2;
                 const double flow = loss.cells(cell) * point.flow[cell];
                 return Values{square, flow * (loss.mean(cell) - point.flow[cell] / 2),
                               square + flow * out.centres[block]};
               });
  return out;
}

Fused fuse_any(const Problem& problem, double gamma, const DualPoint& point,
               const Runtime& runtime) {
  const Problem within = problem.contract(point.partition, runtime);
  const auto averages = [&](const Cells& cells) {
    return block_averages(problem.loss, point.partition, within, runtime,
                          [&](Index b) { return cells[b]; });
  };
  Fused out;
  out.centres = averages(point.estimate);
  out.penalty = within.penalty(out.centres, gamma, runtime);
  out.values = {within.loss.value(out.centres, runtime), problem.loss.dual(point.flow, runtime),
                within.loss.dual(averages(point.flow), runtime, &out.minimiser)};
  return out;
}

}  // namespace

Solution evaluate(const Problem& problem, double gamma, DualPoint& point,
                  const std::function<double(double)>& goal, const Runtime& runtime) {
  const Loss& loss = problem.loss;
  Solution solution;
  solution.partition = point.partition;
  if (!point.partition.fuses()) {
    solution.bound = loss.dual(point.flow, runtime, loss.is_plain() ? &point.flow : nullptr);
    solution.centres.swap(loss.is_plain() ? point.flow : point.estimate);
    solution.loss = loss.value(solution.centres, runtime);
    solution.objective = solution.loss + problem.penalty(solution.centres, gamma, runtime);
    return solution;
  }

  Fused fused = (loss.is_plain() ? fuse_plain : fuse_any)(problem, gamma, point, runtime);
  const Values& values = fused.values;
  solution.centres = std::move(fused.centres);
  solution.loss = values.loss;
  solution.objective = values.loss + fused.penalty;
  const double needed = goal(solution.objective);
  solution.bound = values.bound;
  if (values.bound < needed && values.repaired >= needed) {
    const Cells& centres = loss.is_plain() ? solution.centres : fused.minimiser;
    const double shortfall = repair(problem, point, centres, values.repaired - needed, runtime);
    solution.bound = std::max(values.bound, values.repaired - shortfall);
  }
  return solution;
}

}  // namespace coco
