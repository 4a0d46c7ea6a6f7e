// From the coordinates of one mode's slices to its connected, weighted graph.
#pragma once

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

enum class Kernel {
  kMedian,  // exp(-d^2 / m^2), with m the median length of an edge.
  // Each slice deals a weight of 1 among its neighbours, in proportion to exp(-3 d^2 / (s_i s_j)),
  // with s_i the distance to its last neighbour.
  kWalk,
};

// `coordinates` has a row per slice. With `neighbours` = 0, takes the fewest that connect the
// graph, up to a limit. The weights are free of units and not normalised.
Graph similarity_graph(const TensorView& coordinates, Index neighbours, Kernel kernel,
                       const Runtime& runtime);

}  // namespace coco
