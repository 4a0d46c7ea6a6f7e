// What the host lends to a long computation: threads, and a way to be interrupted.
#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "coco/base/tensor.h"

namespace coco {

struct Runtime {
  static constexpr Index kMinParallelWork = 50000;

  int threads = 1;
  // Lets the host show progress, and throws to abandon the work. Cheap enough to call every few
  // microseconds, but only from the calling thread and outside for_each().
  std::function<void()> poll = [] {};
  // The widest vector instructions to use.
  int vector_bytes = 16;

  using Clock = std::chrono::steady_clock;

  // Runs task(0, thread), ..., task(count - 1, thread), which must not write to shared cells. The
  // `thread` is below both `threads` and `count`. `work` is a rough count of operations in all.
  template <class Task>
  void on_threads(Index count, Index work, const Task& task) const {
    if (shares(count, work)) return in_parallel(count, std::cref(task));
    for (Index i = 0; i < count; ++i) task(i, 0);
  }

  template <class Task>
  void for_each(Index count, Index work, const Task& task) const {
    on_threads(count, work, [&](Index i, Index /*thread*/) { task(i); });
  }

  // For long jobs. Unlike a task, job(i, lent) may poll the runtime that it is lent.
  void side_by_side(Index count, Index work,
                    const std::function<void(Index, const Runtime&)>& job) const;

  // Runs task(first, count) over fixed ranges of [0, size), and polls along the way. One item
  // costs `cost` operations.
  template <class Task>
  void in_ranges(Index size, Index cost, const Task& task) const {
    const Index range = std::max<Index>(32, 500000 / std::max<Index>(cost, 1));
    const Index batch = range * cost > 50000000 ? threads : 16;
    const Index ranges = (size + range - 1) / range;
    for (Index done = 0; done < ranges; done += batch) {
      for_each(std::min(batch, ranges - done), size * cost, [&](Index i) {
        const Index first = (done + i) * range;
        task(first, std::min(range, size - first));
      });
      poll();
    }
  }

  // Adds up part(begin, end) over consecutive ranges of [0, size). The ranges are fixed, so the
  // rounding does not depend on the thread count.
  template <class Part>
  auto sum(Index size, const Part& part) const {
    using Total = decltype(part(size, size));
    constexpr Index kRange = 4096;
    if (size <= kRange) return part(Index{0}, size);
    std::vector<Total> parts((size + kRange - 1) / kRange);
    for_each(length(parts), size,
             [&](Index i) { parts[i] = part(i * kRange, std::min(size, (i + 1) * kRange)); });
    return std::accumulate(parts.begin(), parts.end(), Total{});
  }

  // Runs task(cell) for every cell of [0, size).
  template <class Task>
  void for_cells(Index size, const Task& task) const {
    sum(size, [&](Index begin, Index end) {
      for (Index cell = begin; cell < end; ++cell) task(cell);
      return 0.0;
    });
  }

 private:
  // Until then, work stays on one thread. It describes the machine, and so outlasts a call. Only
  // the host's thread has a runtime with several threads, so no other touches it.
  static inline Clock::time_point crowded_until = {};

  // Small jobs stay on one thread. That never enters OpenMP, which makes it safe after a fork.
  bool shares(Index count, Index work) const {
    return threads > 1 && count > 1 && work >= kMinParallelWork && Clock::now() >= crowded_until;
  }
  void in_parallel(Index count, const std::function<void(Index, Index)>& task) const;
};

}  // namespace coco
