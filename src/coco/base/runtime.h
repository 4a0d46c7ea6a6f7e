// What the host lends to a long computation: threads, and a way to be interrupted.
#pragma once

#include <algorithm>
#include <chrono>
#include <exception>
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

  // Until then, work stays on one thread.
  using Clock = std::chrono::steady_clock;
  mutable Clock::time_point crowded_until = {};

  // Are `count` tasks worth several threads? `work` is a rough count of their operations in all.
  // One thread never enters OpenMP, which is what makes it safe in a forked process.
  bool shares(Index count, Index work) const {
    return threads > 1 && count > 1 && work >= kMinParallelWork && Clock::now() >= crowded_until;
  }

  // Runs task(0), ..., task(count - 1), which must not write to shared cells.
  template <class Task>
  void for_each(Index count, Index work, const Task& task) const {
    if (shares(count, work)) return in_parallel(count, task);
    for (Index i = 0; i < count; ++i) task(i);
  }

  // When other processes hold the cores, waiting for a thread costs far more than its share of
  // the work. After such a wait, work stays on one thread for many times as long.
  template <class Task>
  void in_parallel(Index count, const Task& task) const {
    const Index parts = std::min<Index>(threads, count);
    std::vector<Clock::duration> busy(parts);
    std::vector<std::exception_ptr> failures(parts);
    const Clock::time_point start = Clock::now();
#ifdef _OPENMP
#pragma omp parallel for schedule(static) num_threads(threads)
#endif
    for (Index part = 0; part < parts; ++part) {
      const Clock::time_point begun = Clock::now();
      try {
        for (Index i = count * part / parts; i < count * (part + 1) / parts; ++i) task(i);
      } catch (...) {
        failures[part] = std::current_exception();
      }
      busy[part] = Clock::now() - begun;
    }
    const Clock::duration longest = *std::max_element(busy.begin(), busy.end());
    const Clock::duration waited = Clock::now() - start - longest;
    if (waited > std::chrono::milliseconds(1) && waited > longest) {
      crowded_until =
          Clock::now() + std::min<Clock::duration>(20 * waited, std::chrono::seconds(1));
    }
    for (const std::exception_ptr& failure : failures) {
      if (failure) std::rethrow_exception(failure);
    }
  }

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
  double sum(Index size, const Part& part) const {
    constexpr Index kRange = 4096;
    if (size <= kRange) return part(Index{0}, size);
    std::vector<double> parts((size + kRange - 1) / kRange);
    for_each(length(parts), size,
             [&](Index i) { parts[i] = part(i * kRange, std::min(size, (i + 1) * kRange)); });
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

  // Runs task(cell) for every cell of [0, size).
  template <class Task>
  void for_cells(Index size, const Task& task) const {
    sum(size, [&](Index begin, Index end) {
      for (Index cell = begin; cell < end; ++cell) task(cell);
      return 0.0;
    });
  }
};

}  // namespace coco
