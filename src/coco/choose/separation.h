// How well a partition of one mode follows the gaps between its slices.
#pragma once

#include <cmath>
#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

struct Scored {
  static constexpr double kCleanLeak = 0.02;

  Labels labels;
  double explained = 0;  // Share of the points' variance.
  double score = -HUGE_VAL;
  // The sum over clusters of the share of their weight that leaves them. Outliers part cleanly too,
  // so it is infinite if a cluster has under a quarter of the average size.
  double leak = HUGE_VAL;

  // The score likes compact clusters, and would cut across a ring or a crescent. So between two
  // partitions with one count, a clean gap comes first if the other leaks twice as much.
  bool beats(const Scored& other, double margin) const {
    const double least = std::min(leak, other.leak);
    if (least < kCleanLeak && 2 * least < std::max(leak, other.leak)) return leak < other.leak;
    return score > other.score + margin;
  }
};

// score = inside + kWeight * (explained + silhouette - 2 * imbalance). Inside is the share of the
// graph's weight on edges within clusters. Imbalance is the sum of the clusters' squared shares of
// the weight, less its least possible value, one over their number. The silhouette measures
// distances to the centroids.
class Separation {
 public:
  static constexpr double kWeight = 0.2;
  static constexpr int kStray = -1;

  // `points` has a row per slice, and `graph` is connected.
  Separation(const TensorView& points, const Graph& graph);

  Scored score(Labels labels) const;

  // Attaches the strays, and moves slices to a neighbour's cluster while that raises the score
  // without its silhouette. No cluster empties. Takes time in proportion to the edges.
  Scored improve(Labels labels) const;

 private:
  class Clusters;

  const double* point(Index slice) const { return &points_[slice * dimension_]; }
  bool is_inside(Index rank, const Labels& labels) const;

  Index dimension_;
  std::vector<double> points_;  // Centred, with a total sum of squares of 1.
  std::vector<double> degrees_;
  std::vector<int> order_;  // From the centre outwards, whatever the order of the slices.
  // The links of slice order_[r] run from first_link_[r] to first_link_[r + 1], so that a sweep
  // reads them in turn. The weights of all sum to 1.
  std::vector<Index> first_link_;
  std::vector<int> neighbours_;
  std::vector<double> weights_;
};

}  // namespace coco
