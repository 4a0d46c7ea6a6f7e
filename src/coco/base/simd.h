// Vector instructions, chosen at run time. Kernels are written once, on the compiler's generic
// vectors, and compiled for each width.
#pragma once

#include <type_traits>

#include "coco/base/tensor.h"

// MinGW cannot align the stack for wide vectors.
#if defined(__x86_64__) && !defined(_WIN32)
#define COCO_WIDE_VECTORS
#endif

#define COCO_INLINE __attribute__((always_inline))

namespace coco {

template <class T, int Lanes>
struct Packet {
  typedef T Value __attribute__((vector_size(Lanes * sizeof(T))));  // NOLINT(modernize-use-using)
  typedef Value Unaligned
      __attribute__((aligned(sizeof(T)), may_alias));  // NOLINT(modernize-use-using)

  // These give pointers, since clang takes a returned reference to be aligned as a whole vector.
  COCO_INLINE static Unaligned* at(T* cells) { return reinterpret_cast<Unaligned*>(cells); }
  COCO_INLINE static const Unaligned* at(const T* cells) {
    return reinterpret_cast<const Unaligned*>(cells);
  }

  COCO_INLINE static T sum(const Value& value) {
    if constexpr (Lanes == 1) {
      return value[0];
    } else if constexpr (Lanes == 2) {
      return value[0] + value[1];
    } else {
      using Half = Packet<T, Lanes / 2>;
      const T* lanes = reinterpret_cast<const T*>(&value);
      const typename Half::Value folded = *Half::at(lanes) + *Half::at(lanes + Lanes / 2);
      return Half::sum(folded);
    }
  }
};

// to += factor * from, over `count` values.
template <int Lanes, class T>
COCO_INLINE inline void add_multiple(T factor, const T* from, Index count, T* to) {
  using P = Packet<T, Lanes>;
  Index i = 0;
  for (; i + Lanes <= count; i += Lanes) *P::at(to + i) += factor * *P::at(from + i);
  for (; i < count; ++i) to[i] += factor * from[i];
}

// Transposes four vectors of four lanes, as the rows of a matrix.
template <class Vector>
COCO_INLINE inline void transpose(Vector& a, Vector& b, Vector& c, Vector& d) {
#ifdef __clang__
#define COCO_SHUFFLE(x, y, ...) __builtin_shufflevector(x, y, __VA_ARGS__)
#else
#define COCO_SHUFFLE(x, y, ...) __builtin_shuffle(x, y, decltype(x < y){__VA_ARGS__})
#endif
  const Vector ab_low = COCO_SHUFFLE(a, b, 0, 4, 1, 5);
  const Vector ab_high = COCO_SHUFFLE(a, b, 2, 6, 3, 7);
  const Vector cd_low = COCO_SHUFFLE(c, d, 0, 4, 1, 5);
  const Vector cd_high = COCO_SHUFFLE(c, d, 2, 6, 3, 7);
  a = COCO_SHUFFLE(ab_low, cd_low, 0, 1, 4, 5);
  b = COCO_SHUFFLE(ab_low, cd_low, 2, 3, 6, 7);
  c = COCO_SHUFFLE(ab_high, cd_high, 0, 1, 4, 5);
  d = COCO_SHUFFLE(ab_high, cd_high, 2, 3, 6, 7);
#undef COCO_SHUFFLE
}

// The widest vector that this processor runs, in bytes.
inline int widest_vector() {
#ifdef COCO_WIDE_VECTORS
  if (__builtin_cpu_supports("avx512f")) return 64;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 32;
#endif
  return 16;
}

template <int Lanes>
using LaneCount = std::integral_constant<int, Lanes>;

namespace detail {

#ifdef COCO_WIDE_VECTORS
template <class T, class Kernel>
__attribute__((target("avx512f"))) void run_avx512(const Kernel& kernel) {
  kernel(LaneCount<64 / sizeof(T)>{});
}

template <class T, class Kernel>
__attribute__((target("avx2,fma"))) void run_avx2(const Kernel& kernel) {
  kernel(LaneCount<32 / sizeof(T)>{});
}
#endif

}  // namespace detail

// Calls kernel(lanes), a COCO_INLINE lambda, compiled for vectors of T of at most `bytes` bytes.
template <class T, class Kernel>
void vectorised([[maybe_unused]] Index bytes, const Kernel& kernel) {
#ifdef COCO_WIDE_VECTORS
  if (bytes >= 64) return detail::run_avx512<T>(kernel);
  if (bytes >= 32) return detail::run_avx2<T>(kernel);
#endif
  kernel(LaneCount<16 / sizeof(T)>{});
}

}  // namespace coco
