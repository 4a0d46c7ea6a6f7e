// Proposals for a better clustering of one mode. None checks that it lowers the score.
#pragma once

#include "coco/base/runtime.h"
#include "coco/choose/clustering.h"

namespace coco {

// Each slice goes to the nearest mean, with larger clusters favoured as the score favours them.
Labels reassign(const Slices& slices, const Clustering& from, const Runtime& runtime);

// Merges the best pair of clusters and, with `many`, all other disjoint pairs that gain.
Labels merge(const Slices& slices, const Clustering& from, bool many, const Runtime& runtime);

// Splits the best cluster across its leading direction and, with `many`, all others that gain.
Labels split(const Slices& slices, const Clustering& from, bool many, const Runtime& runtime);

}  // namespace coco
