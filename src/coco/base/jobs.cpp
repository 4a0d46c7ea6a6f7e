// Only the calling thread may poll the host. It passes an interrupt on through a flag.
#include "coco/base/jobs.h"

#include <atomic>
#include <thread>

namespace coco {
namespace {

struct Abandoned : std::exception {};

}  // namespace

void side_by_side(const Runtime& runtime, Index count, Index work,
                  const std::function<void(Index, const Runtime&)>& job) {
  if (!runtime.shares(count, work)) {
    for (Index i = 0; i < count; ++i) job(i, runtime);
    return;
  }
  std::atomic<Index> next = 0;
  std::atomic<Index> done = 0;
  std::atomic<bool> has_failed = false;
  runtime.in_parallel(std::min<Index>(runtime.threads, count), [&](Index thread) {
    const auto poll = [&] {
      if (has_failed) throw Abandoned();
      if (thread == 0) runtime.poll();
    };
    const Runtime lent{1, poll, runtime.vector_bytes};
    try {
      for (Index i = next++; i < count; i = next++, ++done) job(i, lent);
      for (; thread == 0 && done < count; std::this_thread::yield()) poll();
    } catch (const Abandoned&) {
      return;
    } catch (...) {
      has_failed = true;
      throw;
    }
  });
}

}  // namespace coco
