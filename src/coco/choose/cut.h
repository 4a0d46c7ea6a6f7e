// The best-separated partition of one mode, for each number of clusters.
#pragma once

#include "coco/choose/separation.h"
#include "coco/choose/tree.h"

namespace coco {

// Cuts each of `trees`, improves the cuts, and keeps the one that beats the others. Returns one
// partition for each of `counts`, with exactly that many clusters.
std::vector<Scored> best_cuts(const Separation& separation, const std::vector<Tree>& trees,
                              const std::vector<int>& counts, const Runtime& runtime);

}  // namespace coco
