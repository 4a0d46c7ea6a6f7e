// One level of a mode's tree, as a partition.
#pragma once

#include "coco/choose/separation.h"
#include "coco/choose/tree.h"

namespace coco {

// Cuts `tree` where it has exactly this many sizeable `clusters`, and lets `improve` attach the
// strays. A cluster is sizeable with some share of the average size. Each of `shares` is tried,
// and must beat the score of those before it by `margin`.
Scored best_cut(const std::function<Scored(const Labels&)>& improve, const Tree& tree,
                Index clusters, const std::vector<double>& shares, double margin);

}  // namespace coco
