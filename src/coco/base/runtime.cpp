// Sharing tasks among threads.
#include "coco/base/runtime.h"

#include <atomic>
#include <future>

namespace coco {

// These threads sleep while they wait. Those of OpenMP spin, which on a busy machine takes the core
// from the one they wait for.
void Runtime::in_parallel(Index count, const std::function<void(Index, Index)>& task) const {
  const Index parts = std::min<Index>(threads, count);
  std::atomic<Index> next = 0;
  const auto run = [&](Index part) {
    for (Index i = next++; i < count; i = next++) task(i, part);
  };
  std::vector<std::future<void>> others;
  others.reserve(parts - 1);
  for (Index part = 1; part < parts; ++part)
    others.push_back(std::async(std::launch::async, run, part));
  run(0);
  for (std::future<void>& other : others) other.get();
}

}  // namespace coco
