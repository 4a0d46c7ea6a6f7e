// Which modes take part in a step with momentum. A mode that sits out keeps its dual variables,
// so the dual point stays feasible, and the gap covers all modes.
#pragma once

#include <algorithm>
#include <map>

#include "coco/base/tensor.h"

namespace coco {

enum class Duty {
  kFull,
  kJoining,  // Full, but without momentum for one step.
  kWeak,     // Responds so little that a plain step now and then keeps it up to date.
  kHeld,     // Is ahead of the others, whose errors would only throw it back.
};

// A mode can leave only while there is no momentum, which carries its last step. It can join at
// any time.
class Rota {
 public:
  Duty& operator[](Index mode) { return duties_[mode]; }

  Index count(Duty duty) const {
    return std::count_if(duties_.begin(), duties_.end(),
                         [&](const auto& entry) { return entry.second == duty; });
  }
  bool is_working(Index mode) const {
    return duties_.at(mode) == Duty::kFull || duties_.at(mode) == Duty::kJoining;
  }
  Index working() const { return count(Duty::kFull) + count(Duty::kJoining); }

  void move(Duty from, Duty to) {
    for (auto& [mode, duty] : duties_) {
      if (duty == from) duty = to;
    }
  }

 private:
  std::map<Index, Duty> duties_;
};

}  // namespace coco
