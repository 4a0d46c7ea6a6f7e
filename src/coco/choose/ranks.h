// Tests of whether the slices of a mode differ by more than noise, whatever its distribution.
//
// A column holds the cells at one position of all slices. Within each cluster and column, the
// observed cells are replaced by their normal scores. If the cluster's slices are independent draws
// of independent cells, those scores have tails no heavier than the standard normal's.
#pragma once

#include "coco/base/partition.h"

namespace coco {

// The largest eigenvalue of the scores' cross-products between slices, within the span of the
// orthonormal `basis`, as a multiple of the largest that noise reaches. Stops early once that is
// beyond doubt.
double rank_spectrum(const TensorView& x, Index mode, const Labels& labels, const TensorView& basis,
                     const Runtime& runtime);

// The sum of squares that the blocks of `partition` explain, of the scores with all slices of
// `mode` in one cluster.
double rank_evidence(const TensorView& x, Index mode, const Partition& partition,
                     const Runtime& runtime);

}  // namespace coco
