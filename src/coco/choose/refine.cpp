// The rounds of the local search.
#include "coco/choose/refine.h"

#include <utility>

#include "coco/choose/moves.h"

namespace coco {

Clustering improve_mode(const Slices& slices, Clustering best, bool is_free,
                        const Runtime& runtime) {
  constexpr double kLeastGain = 1e-3;
  constexpr int kMaxRounds = 30;
  const auto beats = [&](const Clustering& next, const Clustering& old) {
    return next.score < old.score - kLeastGain && (is_free || next.size() == old.size());
  };
  // Lets the proposal settle by reassignment, and keeps it if it is then the best.
  const auto offer = [&](const Labels& labels) {
    Clustering proposal(slices, labels);
    for (int round = 0; round < kMaxRounds; ++round) {
      Clustering next(slices, proposal, reassign(slices, proposal, runtime));
      if (!beats(next, proposal)) break;
      proposal = std::move(next);
    }
    if (beats(proposal, best)) best = std::move(proposal);
  };

  offer(best.labels);
  for (int round = 0; round < kMaxRounds; ++round) {
    const double before = best.score;
    if (is_free) {
      offer(merge(slices, best, true, runtime));
      offer(split(slices, best, true, runtime));
    }
    if (best.score == before) {
      offer(merge(slices, {slices, split(slices, best, false, runtime)}, false, runtime));
    }
    if (best.score == before) break;
  }
  return best;
}

}  // namespace coco
