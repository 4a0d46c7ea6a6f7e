// A copy of a whole array with one mode's slices contiguous, as a step on its edges needs them.
#pragma once

#include "coco/solve/tiles.h"

namespace coco {

// Knows the layout of the copy. Its memory is the caller's.
template <class T>
class Rows {
 public:
  Rows(const Penalty& penalty, Index mode) : tiles_(penalty, mode) {
    // The processor foresees long slices by itself.
    const Index columns = tiles_.columns();
    const bool is_long = columns > kWidestTile;
    const Index width = padded(columns);
    whole_ = {0,     0, columns,         width,
              width, 0, tiles_.slices(), !is_long && tiles_.slices() * width > kTileCells};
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
      const typename P::Value gain = (value - *P::at(array + cell) * root) * inverse;
      *P::at(array + cell) += gain;
      if (also != nullptr) *P::at(also + cell) += gain;
    };
    for_each_part(runtime, [&](const Tile& part, auto lanes) COCO_INLINE {
      tiles_.template unload<lanes>(part, rows + part.first, array, take);
    });
  }

 private:
  // Runs kernel(part, lanes) on parts of the whole tile, each of long runs in both layouts.
  template <class Kernel>
  void for_each_part(const Runtime& runtime, const Kernel& kernel) const {
    const Index width = std::min(whole_.width, kWidestTile);
    const Index height = kShortTileCells / width / 16 * 16;
    const Index across = (whole_.width + width - 1) / width;
    const Index down = (tiles_.slices() + height - 1) / height;
    runtime.for_each(across * down, 2 * size(), [&](Index p) {
      Tile part = whole_;
      part.first = p % across * width;
      part.columns = std::min(width, whole_.columns - part.first);
      part.width = std::min(width, whole_.width - part.first);
      part.top = p / across * height;
      part.bottom = std::min(part.top + height, tiles_.slices());
      const Index bytes = std::min<Index>(runtime.vector_bytes, part.width * sizeof(T));
      vectorised<T>(bytes, [&](auto lanes) COCO_INLINE { kernel(part, lanes); });
    });
  }

  Tiles<T> tiles_;
  Tile whole_ = {};
};

}  // namespace coco
