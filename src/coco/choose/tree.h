// A binary tree over the slices of one mode.
#pragma once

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

// The tree through nested `levels`, the last of which is one cluster. Where a level merges more
// than a pair, those that add least to the sum of squares in `coordinates` (a row per slice) go
// first. Only neighbours in `graph` merge, as long as there are any.
Tree build_tree(const TensorView& coordinates, const Graph& graph,
                const std::vector<Labels>& levels, const Runtime& runtime);

// The clusters once all but `clusters` - 1 merges are made.
Labels cut_tree(const Tree& tree, Index clusters);

}  // namespace coco
