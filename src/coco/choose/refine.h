// Local search for a partition that the block model fits better.
#pragma once

#include <vector>

#include "coco/base/partition.h"
#include "coco/choose/tree.h"

namespace coco {

enum class Freedom { kNone, kMembers, kMembersAndCount };

// Searches from each of `starts`, and returns the best labels found. `x` is centred and not
// constant, and only its observed cells count. `trees` propose levels for the modes whose cluster
// count is free.
std::vector<Labels> refine(const TensorView& x, const std::vector<std::vector<Labels>>& starts,
                           const std::vector<Tree>& trees, const std::vector<Freedom>& freedom,
                           const Runtime& runtime);

}  // namespace coco
