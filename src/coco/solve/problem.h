// The convex co-clustering problem, on the whole array or with fused slices merged.
//
// With s the number of original slices that each slice stands for, the objective is
//   loss(u) + gamma * sum over modes and edges of weight * |u_i - u_j|,
// where the norm counts each column as often as the product of its other modes' s.
#pragma once

#include <algorithm>
#include <vector>

#include "coco/solve/loss.h"

namespace coco {

using Sizes = std::vector<std::vector<double>>;

struct Penalty {
  Shape shape;
  Sizes sizes;
  std::vector<Graph> graphs;

  Index order() const { return length(shape); }
  double penalty(const Cells& u, double gamma, const Runtime& runtime) const;

  // One mode's penalty at gamma = 1, if its slices differed by 1 in every cell.
  double heft(Index mode) const;
  // The modes that have edges.
  std::vector<int> heaviest_first() const;

  // The same penalty for arrays that are constant on the blocks of `partition`.
  Penalty between(const Partition& partition) const;

  // The components of the edges that `u` leaves no longer than `distance`.
  Partition join_within(const Cells& u, double distance, const Runtime& runtime) const;
};

struct Problem : Penalty {
  Loss loss;

  static Problem whole(const TensorView& x, std::vector<Graph> graphs, double threshold,
                       const Runtime& runtime);

  // From the `means` of blocks, their numbers of `observed` cells, and the sum of `squares` about
  // those means. `means` must outlive this.
  static Problem of_blocks(const TensorView& means, const TensorView& observed, double squares,
                           Sizes sizes, std::vector<Graph> graphs);

  // The problem restricted to arrays that are constant on the blocks of `partition`.
  Problem contract(const Partition& partition, const Runtime& runtime) const;

  // The gamma at which the penalty would reach zero if it kept falling as it does at gamma = 0.
  // Fusions set in near there. Zero if nothing is left to fuse.
  double fusion_scale(const Runtime& runtime) const;
};

// The bound on an edge's dual variable. The cap, far beyond what fuses any standardised array,
// keeps products finite.
inline double radius(const Edge& edge, double gamma) {
  return std::min(gamma * edge.weight, 1e100);
}

}  // namespace coco
