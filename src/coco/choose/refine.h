// Local search for a partition that the block model fits better.
#pragma once

#include <vector>

#include "coco/base/partition.h"
#include "coco/choose/tree.h"

namespace coco {

enum class Freedom { kNone, kMembers, kMembersAndCount };

struct Refined {
  std::vector<Labels> labels;
  double score = 0;  // Lower is better.
};

// Improves one mode at a time, until none gains. `x` is centred and not constant, and only its
// observed cells count. `trees` propose levels for the modes whose cluster count is free.
Refined refine(const TensorView& x, std::vector<Labels> labels, const std::vector<Tree>& trees,
               const std::vector<Freedom>& freedom, const Runtime& runtime);

}  // namespace coco
