// Long jobs of uneven length, side by side.
#pragma once

#include "coco/base/runtime.h"

namespace coco {

// Runs job(0, lent), ..., job(count - 1, lent), each on the next free thread. Unlike the tasks of
// Runtime::for_each(), a job may poll the runtime that it is lent. `work` is as there.
void side_by_side(const Runtime& runtime, Index count, Index work,
                  const std::function<void(Index, const Runtime&)>& job);

}  // namespace coco
