// Agglomeration within the levels of a path.
#include "coco/choose/tree.h"

#include <Eigen/Core>
#include <queue>
#include <tuple>
#include <utility>

#include "coco/base/sort.h"

namespace coco {
namespace {

class Agglomeration {
 public:
  explicit Agglomeration(const TensorView& coordinates)
      : slices_(coordinates.shape[0]),
        dimension_(coordinates.shape[1]),
        sets_(slices_),
        nodes_(singletons(slices_)),
        sizes_(slices_, 1),
        centres_(coordinates.size()) {
    for (Index i = 0; i < slices_; ++i) {
      for (Index c = 0; c < dimension_; ++c) centre(i)[c] = coordinates[i + slices_ * c];
    }
  }

  // Merges along all of `edges`, cheapest first. Most of them come to repeat others, or to lie
  // inside a cluster, and dropping those in bulk is far quicker than waiting for their turns.
  void merge_along(Graph edges, int level, const Runtime& runtime) {
    while (!merge_cheapest(edges, std::max(length(edges) / 8, slices_), level, runtime)) {
      for (Edge& edge : edges) edge = {sets_.find(edge.i), sets_.find(edge.j), 0};
      edges = contract(edges, singletons(slices_));
    }
  }

  // Edges from each remaining cluster to the next few along the first coordinate.
  Graph links() {
    constexpr Index kReach = 30;
    std::vector<int> roots;
    for (const int i : order_by(slices_, [&](int slice) { return centre(slice)[0]; })) {
      if (sets_.find(i) == i) roots.push_back(i);
    }
    Graph edges;
    for (Index a = 0; a < length(roots); ++a) {
      for (Index b = a + 1; b < std::min(a + kReach, length(roots)); ++b) {
        edges.push_back({roots[a], roots[b], 0});
      }
    }
    return edges;
  }

  const Tree& tree() const { return tree_; }

 private:
  // A cost is brought up to date when its turn comes, and waits again if it has grown. False if the
  // `turns` run out first.
  bool merge_cheapest(const Graph& edges, Index turns, int level, const Runtime& runtime) {
    using Entry = std::tuple<double, int, int>;
    std::vector<Entry> entries;
    entries.reserve(edges.size());
    for (const Edge& edge : edges) {
      entries.emplace_back(cost(sets_.find(edge.i), sets_.find(edge.j)), edge.i, edge.j);
    }
    std::priority_queue queue(std::greater<>(), std::move(entries));
    for (; !queue.empty() && length(tree_) + 1 < slices_; --turns) {
      if (turns == 0) return false;
      const auto [queued, i, j] = queue.top();
      queue.pop();
      const int a = sets_.find(i);
      const int b = sets_.find(j);
      if (a == b) continue;
      const double now = cost(a, b);
      if (now > 1.01 * queued) {
        queue.emplace(now, a, b);
      } else {
        merge(std::min(a, b), std::max(a, b), level);
        runtime.poll();
      }
    }
    return true;
  }

  double* centre(Index i) { return &centres_[i * dimension_]; }

  // The sum of squares that a merge adds.
  double cost(int a, int b) {
    const double square =
        (Eigen::VectorXd::Map(centre(a), dimension_) - Eigen::VectorXd::Map(centre(b), dimension_))
            .squaredNorm();
    return square * sizes_[a] * sizes_[b] / (sizes_[a] + sizes_[b]);
  }

  void merge(int root, int other, int level) {
    sets_.join(root, other);
    tree_.push_back({nodes_[root], nodes_[other], level});
    nodes_[root] = static_cast<int>(slices_ + length(tree_) - 1);
    sizes_[root] += sizes_[other];
    for (Index c = 0; c < dimension_; ++c) {
      centre(root)[c] += (centre(other)[c] - centre(root)[c]) * sizes_[other] / sizes_[root];
    }
  }

  Index slices_;
  Index dimension_;
  DisjointSets sets_;
  std::vector<int> nodes_;  // These three hold for the root of each set.
  std::vector<double> sizes_;
  std::vector<double> centres_;
  Tree tree_;
};

}  // namespace

Tree build_tree(const TensorView& coordinates, const Graph& graph,
                const std::vector<Labels>& levels, const Runtime& runtime) {
  Agglomeration clusters(coordinates);
  Graph apart = graph;
  double faint = 0;
  for (const Edge& edge : graph) faint = std::max(faint, edge.weight / 100);
  for (int level = 0; level < length(levels); ++level) {
    const Labels& labels = levels[level];
    const auto fused = std::stable_partition(apart.begin(), apart.end(), [&](const Edge& edge) {
      return labels[edge.i] != labels[edge.j];
    });
    // Clusters that only a faint edge links may fuse because they share a centre, as rings do.
    const auto strong = std::stable_partition(
        fused, apart.end(), [&](const Edge& edge) { return edge.weight < faint; });
    clusters.merge_along(Graph(strong, apart.end()), level, runtime);
    clusters.merge_along(Graph(fused, strong), level, runtime);
    apart.erase(fused, apart.end());
  }
  clusters.merge_along(clusters.links(), static_cast<int>(length(levels) - 1), runtime);
  return clusters.tree();
}

Labels cut_tree(const Tree& tree, Index clusters) {
  const Index slices = length(tree) + 1;
  DisjointSets sets(slices);
  std::vector<int> member = singletons(slices);  // One slice under each node.
  for (Index m = 0; m < slices - clusters; ++m) {
    sets.join(member[tree[m].first], member[tree[m].second]);
    member.push_back(member[tree[m].first]);
  }
  return sets.labels();
}

}  // namespace coco
