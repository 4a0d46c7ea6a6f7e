// A head start for the proof of a guessed solution.
#pragma once

#include "coco/solve/solver.h"

namespace coco {

// Starts a new `solver` from `guess`, the best array at `gamma` with its clusters, and from flows
// that hold those clusters together.
void start_from_guess(Solver& solver, const Solution& guess, double gamma, const Runtime& runtime);

}  // namespace coco
