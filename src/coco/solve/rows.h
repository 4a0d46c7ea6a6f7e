// A copy of a whole array with one mode's slices contiguous, as a step on its edges needs them.
#pragma once

#include "coco/solve/tiles.h"

namespace coco {

// Knows the layout of the copy. Its memory is the caller's.
template <class T>
class Rows {
 public:
  Rows(const Penalty& penalty, Index mode) : tiles_(penalty, mode) {
    // The processor foresees long slices by itself. They are padded for pairs of the widest vector.
    const Index columns = tiles_.columns();
    const bool is_long = columns > 512;
    const Index width = is_long ? (columns + 31) / 32 * 32 : padded(columns);
    whole_ = {0, 0, columns, width, width, !is_long && tiles_.slices() * width > kTileCells};
  }

  const Tiles<T>& tiles() const { return tiles_; }
  const Tile& whole() const { return whole_; }
  Index size() const { return tiles_.slices() * whole_.width; }

  void load(T* rows, const T* array, const Runtime& runtime) const {
    for_each_part(runtime, [&](const Tile& part, auto lanes) COCO_INLINE {
      tiles_.template load<lanes>(part, rows + part.first, array);
    });
  }

  void add(const T* rows, T* flow, const Runtime& runtime) const {
    for_each_part(runtime, [&](const Tile& part, auto lanes) COCO_INLINE {
      tiles_.template add<lanes>(part, rows + part.first, flow);
    });
  }

  // Adds to `array` what `rows` has gained since it was loaded from there, and the same to `also`
  // unless that is null. A plain copy back would repeat the rounding of the scales at every step.
  void store(const T* rows, T* array, T* also, const Runtime& runtime) const {
    const auto take = [=](auto lanes, Index cell, const auto& value, const auto& root,
                          const auto& inverse) COCO_INLINE {
      using P = Packet<T, lanes>;
      const typename P::Value gain = (value - P::at(array + cell) * root) * inverse;
      P::at(array + cell) += gain;
      if (also != nullptr) P::at(also + cell) += gain;
    };
    for_each_part(runtime, [&](const Tile& part, auto lanes) COCO_INLINE {
      tiles_.template unload<lanes>(part, rows + part.first, array, take);
    });
  }

 private:
  // Runs kernel(tile, lanes) on each tile, as a part of the whole one.
  template <class Kernel>
  void for_each_part(const Runtime& runtime, const Kernel& kernel) const {
    runtime.for_each(tiles_.count(), 2 * size(), [&](Index t) {
      Tile part = tiles_.tile(t);
      part.pitch = whole_.width;
      if (t == tiles_.count() - 1) part.width = whole_.width - part.first;
      const Index bytes = std::min<Index>(runtime.vector_bytes, part.width * sizeof(T));
      vectorised<T>(bytes, [&](auto lanes) COCO_INLINE { kernel(part, lanes); });
    });
  }

  Tiles<T> tiles_;
  Tile whole_ = {};
};

}  // namespace coco
