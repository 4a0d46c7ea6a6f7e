// Storage for the large arrays of the solver.
#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace coco {

// Aligns to cache lines and leaves new numbers unset, so that the threads that fill them share
// the page faults. Large blocks ask for huge pages, which make those faults few.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::size_t kLine = 64;
  static constexpr std::size_t kHugePage = std::size_t{1} << 21U;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  static bool is_huge(std::size_t count) { return count * sizeof(T) >= 2 * kHugePage; }
  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{is_huge(count) ? kHugePage : kLine};
  }

  T* allocate(std::size_t count) {
    void* block = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
    if (is_huge(count)) madvise(block, count * sizeof(T), MADV_HUGEPAGE);
#endif
    return static_cast<T*>(block);
  }
  void deallocate(T* block, std::size_t count) { ::operator delete(block, alignment(count)); }

  void construct(T* /*cell*/) {}
  template <class Value>
  void construct(T* cell, Value&& value) {
    *cell = static_cast<T>(std::forward<Value>(value));
  }

  bool operator==(const BufferAllocator& /*other*/) const { return true; }
  bool operator!=(const BufferAllocator& /*other*/) const { return false; }
};

// Buffer<T>(size) holds unset numbers; Buffer<T>(size, value) fills them.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

using Cells = Buffer<double>;

}  // namespace coco
