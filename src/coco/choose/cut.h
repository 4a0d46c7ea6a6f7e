// A given number of clusters from one mode's tree.
#pragma once

#include "coco/choose/tree.h"

namespace coco {

// Exactly `clusters` clusters. Outlying slices fuse last, so a plain cut tends to give one giant
// cluster and some strays. This proposes the plain cut and three remedies, and takes the one that
// best follows the gaps in `coordinates` (a row per slice). The remedies move along `graph`.
Labels choose_cut(const TensorView& coordinates, const Graph& graph, const Tree& tree,
                  Index clusters, const Runtime& runtime);

}  // namespace coco
