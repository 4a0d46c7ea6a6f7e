// Raises the bound of a dual point without iterating.
#pragma once

#include "coco/solve/certificate.h"

namespace coco {

// Makes the flow balance the loss's slope at `centres` in every cell, up to a constant per block,
// one mode after another. Returns how far the dual value stays below that of a full repair, as soon
// as that is within `spare`, or infinity. Spends the point's flow and slack.
double repair(const Problem& problem, DualPoint& point, const Cells& centres, double spare,
              const Runtime& runtime);

}  // namespace coco
