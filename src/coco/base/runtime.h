// What the host lends to a long computation: threads, and a way to be interrupted.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "coco/base/tensor.h"

namespace coco {

struct Runtime {
  static constexpr Index kMinParallelWork = 200000;

  int threads = 1;
  // Lets the host show progress, and throws to abandon the work. Cheap enough to call every few
  // microseconds, but only from the calling thread and outside for_each().
  std::function<void()> poll = [] {};
  // The widest vector instructions to use.
  int vector_bytes = 16;

  // Runs task(0, thread), ..., task(count - 1, thread), which must not write to shared cells. The
  // `thread` is below both `threads` and `count`. `work` is a rough count of operations in all.
  template <class Task>
  void on_threads(Index count, Index work, const Task& task) const {
    if (threads > 1 && count > 1 && work >= kMinParallelWork)
      return in_parallel(count, std::cref(task));
    for (Index i = 0; i < count; ++i) task(i, 0);
  }

  template <class Task>
  void for_each(Index count, Index work, const Task& task) const {
    on_threads(count, work, [&](Index i, Index /*thread*/) { task(i); });
  }

  // For long tasks: runs a few at a time, and polls between.
  template <class Task>
  void in_batches(Index count, Index batch, Index work, const Task& task) const {
    for (Index done = 0; done < count; done += batch) {
      for_each(std::min(batch, count - done), work, [&](Index i) { task(done + i); });
      poll();
    }
  }

  // Runs task(first, count) over fixed ranges of [0, size), and polls along the way. One item
  // costs `cost` operations.
  template <class Task>
  void in_ranges(Index size, Index cost, const Task& task) const {
    const Index range = std::max<Index>(32, 500000 / std::max<Index>(cost, 1));
    const Index batch = range * cost > 50000000 ? threads : 16;
    in_batches((size + range - 1) / range, batch, size * cost,
               [&](Index i) { task(i * range, std::min(range, size - i * range)); });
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
  void in_parallel(Index count, const std::function<void(Index, Index)>& task) const;
};

}  // namespace coco
