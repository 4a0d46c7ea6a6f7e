// A binary tree over the slices of one mode.
#pragma once

#include <cstdint>
#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

// Nodes below the number of slices are slices; merge m makes the node slices + m.
struct Merge {
  int first;
  int second;
  int level;  // The first level at which the two share a cluster.
};
using Tree = std::vector<Merge>;

// What a merge costs: the sum of squares that it adds, or the mean squared distance between the two
// clusters' slices. The first favours clusters of equal size, and the second is blind to size.
enum class Linkage : std::uint8_t { kWard, kMeanSquare };

// The tree through nested `levels`, the last of which is one cluster. Where a level merges more
// than a pair, those of least cost in `coordinates` (a row per slice) go first. Only
// neighbours in `graph` merge, as long as there are any.
Tree build_tree(const TensorView& coordinates, const Graph& graph,
                const std::vector<Labels>& levels, const Runtime& runtime,
                Linkage linkage = Linkage::kWard);

// Merges the clusters of the connected `graph` that share the most weight for their volumes. Blind
// to coordinates, it can part shapes that enclose one another.
Tree average_linkage(const Graph& graph, Index slices, const Runtime& runtime);

// The clusters once all but `clusters` - 1 merges are made.
Labels cut_tree(const Tree& tree, Index clusters);

}  // namespace coco
