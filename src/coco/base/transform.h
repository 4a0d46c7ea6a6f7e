// Transformations of an array's cells, slice by slice.
#pragma once

#include <vector>

#include "coco/base/entries.h"
#include "coco/base/runtime.h"

namespace coco {

// Takes a `centre` from each slice of `mode` and divides it by a `divisor`. Without divisors it
// takes the square root of every cell.
struct Step {
  Index mode = 0;
  std::vector<double> centre;
  std::vector<double> divisor;
};

// Writes to `out` what the `steps` make of `x`, or with `undo` what they were given.
void transform(const TensorView& x, std::vector<Step> steps, bool undo, double* out,
               const Runtime& runtime);

// The same for listed cells, and one step that has divisors.
void transform(const Entries& x, const Step& step, bool undo, double* out, const Runtime& runtime);

}  // namespace coco
