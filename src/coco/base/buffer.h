// Storage for the large arrays of the solver.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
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

  // Aligned operator new is missing before macOS 10.14. So this takes a larger plain block, and
  // keeps its address just before the aligned part.
  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    const std::size_t alignment = is_huge(count) ? kHugePage : kLine;
    std::size_t room = bytes + alignment;
    void* whole = ::operator new(sizeof(void*) + room);
    void* block = static_cast<void**>(whole) + 1;
    std::align(alignment, bytes, block, room);
    static_cast<void**>(block)[-1] = whole;
#ifdef MADV_HUGEPAGE
    if (is_huge(count)) madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return static_cast<T*>(block);
  }
  void deallocate(T* block, std::size_t /*count*/) {
    ::operator delete(reinterpret_cast<void**>(block)[-1]);
  }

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
