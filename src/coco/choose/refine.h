// Local search for clusters of one mode that the block model fits better.
#pragma once

#include "coco/base/runtime.h"
#include "coco/choose/clustering.h"

namespace coco {

// Moves slices while that lowers the score of `best`. If the count `is_free`, it also merges and
// splits clusters.
Clustering improve_mode(const Slices& slices, Clustering best, bool is_free,
                        const Runtime& runtime);

}  // namespace coco
