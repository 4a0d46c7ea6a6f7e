// From the coordinates of one mode's slices to its connected, weighted graph.
#pragma once

#include <cstdint>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

struct Kernel {
  enum class Kind : std::uint8_t {
    kMedian,  // exp(-d^2 / m^2), with m the median length of an edge.
    // Each slice deals a weight of 1 among its neighbours, in proportion to
    // exp(-sharpness d^2 / (s_i s_j)), with s_i the distance to its last neighbour.
    kWalk,
  };
  Kind kind = Kind::kWalk;
  double sharpness = 0;
  double least_weight = 0;
  Index most_connecting = 0;
};

// `coordinates` has a row per slice. With `neighbours` = 0, takes the fewest that connect the
// graph, up to `most_connecting`. The weights are free of units and not normalised.
Graph similarity_graph(const TensorView& coordinates, Index neighbours, const Kernel& kernel,
                       const Runtime& runtime);

}  // namespace coco
