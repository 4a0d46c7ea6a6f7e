// From the coordinates of one mode's slices to its connected, weighted graph.
#pragma once

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

enum class Kernel {
  kLocal,   // exp(-d^2 / (s_i s_j)), with s_i the distance to the last neighbour.
  kMedian,  // exp(-d^2 / m^2), with m the median length of an edge.
  kWalk,    // The cube of kLocal, with each slice dealing a weight of 1 among its neighbours.
};

// `coordinates` has a row per slice. With `neighbours` = 0, takes the fewest that connect the
// graph, up to a limit. The weights are free of units and not normalised.
Graph similarity_graph(const TensorView& coordinates, Index neighbours, Kernel kernel,
                       const Runtime& runtime);

// Rows that differ only by rounding count as one.
Index count_distinct(const TensorView& coordinates);

}  // namespace coco
