// Sharing tasks among threads.
#include "coco/base/runtime.h"

#include <array>
#include <atomic>
#include <exception>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace coco {
namespace {

int this_thread() {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

// One thread's run of tasks, and how it fared. The padding keeps two off one cache line.
struct Share {
  std::atomic<Index> left = 0;  // Counting this down gives the right to one task.
  Index begin = 0;
  std::atomic<Index> end = 0;
  Runtime::Clock::duration busy = {};
  std::exception_ptr failure;
  std::array<char, 96> padding = {};
};

struct Abandoned : std::exception {};

}  // namespace

// A thread starts on the same run of tasks every time, so that their data stay in its cache. Then
// it helps the others, because neither tasks nor cores are all alike. It takes their last tasks,
// since two threads on adjacent ones would contend for cache lines, and both fault in each page.
void Runtime::in_parallel(Index count, const std::function<void(Index, Index)>& task) const {
  const Index parts = std::min<Index>(threads, count);
  std::vector<Share> runs(parts);
  for (Index part = 0; part < parts; ++part) {
    runs[part].begin = count * part / parts;
    runs[part].end = count * (part + 1) / parts;
    runs[part].left = runs[part].end - runs[part].begin;
  }
  const Clock::time_point start = Clock::now();
#ifdef _OPENMP
#pragma omp parallel num_threads(threads)
#endif
  if (const Index thread = this_thread(); thread < parts) {
    const Clock::time_point begun = Clock::now();
    try {
      for (Index turn = 0; turn < parts; ++turn) {
        Share& run = runs[(thread + turn) % parts];
        while (run.left-- > 0) task(turn == 0 ? run.begin++ : --run.end, thread);
      }
    } catch (...) {
      runs[thread].failure = std::current_exception();
    }
    runs[thread].busy = Clock::now() - begun;
  }

  // When other processes hold the cores, waiting for a thread costs far more than its share of the
  // work. A lone wait may be a hiccup. After one that soon follows another, or a spell on one
  // thread, work stays there for many times as long.
  constexpr auto kRecent = std::chrono::milliseconds(200);
  Clock::duration longest = {};
  for (const Share& run : runs) {
    if (run.failure) std::rethrow_exception(run.failure);
    longest = std::max(longest, run.busy);
  }
  const Clock::time_point now = Clock::now();
  const Clock::duration waited = now - start - longest;
  if (waited > std::chrono::milliseconds(1) && waited > longest) {
    const auto spell = std::min<Clock::duration>(20 * waited, std::chrono::seconds(1));
    crowded_until = now < crowded_until + kRecent ? now + spell : now;
  }
}

// Only the calling thread may poll the host. It passes an interrupt on through a flag.
void Runtime::side_by_side(Index count, Index work,
                           const std::function<void(Index, const Runtime&)>& job) const {
  if (!shares(count, work)) {
    for (Index i = 0; i < count; ++i) job(i, *this);
    return;
  }
  std::atomic<Index> begun = 0;
  std::atomic<Index> done = 0;
  std::atomic<bool> has_failed = false;
  in_parallel(count, [&](Index i, Index thread) {
    const auto lent_poll = [&] {
      if (has_failed) throw Abandoned();
      if (thread == 0) poll();
    };
    try {
      ++begun;
      lent_poll();
      job(i, Runtime{1, lent_poll, vector_bytes});
      ++done;
      for (; thread == 0 && begun == count && done < count; std::this_thread::yield()) lent_poll();
    } catch (const Abandoned&) {
      return;
    } catch (...) {
      has_failed = true;
      throw;
    }
  });
}

}  // namespace coco
