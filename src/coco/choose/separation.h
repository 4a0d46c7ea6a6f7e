// How well a partition of one mode follows the gaps between its slices.
#pragma once

#include <cmath>
#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

struct Scored {
  Labels labels;
  double explained = 0;  // Share of the points' variance.
  double score = -HUGE_VAL;
  double gaps = 0;  // Their evidence over its threshold, once that has been measured.
  double dips = 0;  // The same from counting slices alone.
};

// score = inside + shape_weight * (explained + silhouette - 2 * imbalance). Inside is the share of
// the graph's weight on edges within clusters. Imbalance is the sum of the clusters' squared shares
// of the weight, less its least possible value, one over their number. The silhouette measures
// distances to the centroids.
class Separation {
 public:
  static constexpr int kStray = -1;

  // `points` has a row per slice, and `graph` is connected.
  Separation(const TensorView& points, const Graph& graph, double shape_weight,
             double balance_weight);

  Scored score(Labels labels) const;

  // Attaches the strays, and moves slices to a neighbour's cluster while that raises the score
  // without its silhouette, for some `sweeps`. No cluster empties. Takes time in proportion to the
  // edges.
  Scored improve(Labels labels, int sweeps) const;

 private:
  class Clusters;

  const double* point(Index slice) const { return &points_[slice * dimension_]; }
  bool is_inside(Index rank, const Labels& labels) const;

  double shape_weight_;
  double balance_weight_;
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
