// Low-rank CP models of arrays that may have missing cells.
#pragma once

#include <vector>

#include "coco/base/runtime.h"
#include "coco/base/tensor.h"
#include "coco/complete/cp_posterior.h"

namespace coco {

// A cell is centre + scale * (the product of its slices' rows, summed over the columns).
struct CpModel {
  Factors factors;
  double centre = 0;
  double scale = 0;
};

// `x` has an observed cell and no infinite one.
CpData observed_cells(const TensorView& x, const Runtime& runtime);
CpData observed_cells(const Entries& x, const Runtime& runtime);

// Fits by variational Bayes. The rows of each mode are draws from a normal distribution whose mean
// and covariance are estimated too, so a slice with few observed cells is pulled towards the other
// slices, and a slice with none is their average. The rank is the one with the least free energy,
// after a charge per component; the search ends when two of `ranks` in a row fail to lower it.
//
// `ranks` is positive and increasing. For each
// mode, a sweep takes time in proportion to rank * observed + rank^2 * min(observed, missing) +
// rank^3 * slices.
CpModel fit_cp(CpData data, const std::vector<Index>& ranks, const Runtime& runtime);

// The same model at one rank, after a few sweeps from a random start.
CpModel sketch_cp(CpData data, Index rank, const Runtime& runtime);

// The model's values at the missing cells of `x`, in order.
std::vector<double> predict_missing(const TensorView& x, const CpModel& model,
                                    const Runtime& runtime);

}  // namespace coco
