// Nearest neighbours among many points of many coordinates, where a k-d tree loses its way.
#pragma once

#include "coco/weights/neighbours.h"

namespace coco {

// Per point, about its `count` nearest others in no order, through hnswlib (Malkov and Yashunin,
// 2020). One thread builds the index, so the result does not depend on the thread count.
std::vector<Labels> small_world_neighbours(const Points& points, Index count,
                                           const Runtime& runtime);

}  // namespace coco
