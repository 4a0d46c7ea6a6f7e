// Passes over one mode's unfolding, a tile of columns at a time. A tile is copied out with its
// slices contiguous and fits the cache, so the edges can visit them in any order. Threads share
// no tile, and sums are kept per tile, so results do not depend on the thread count.
#pragma once

#include <algorithm>
#include <cmath>

#include "coco/base/simd.h"
#include "coco/solve/problem.h"

namespace coco {

constexpr Index kTileCells = 131072;
constexpr Index kShortTileCells = 16384;  // Few enough to ask for all at once.
constexpr Index kNarrowestTile = 32;
constexpr Index kWidestTile = 256;

struct Tile {
  Index index;
  Index first;    // Column.
  Index columns;  // That hold data.
  Index width;    // With zeros as padding: 4, 8 or a multiple of 16.
  Index pitch;    // From one slice of its copy to the next.
  Index top;      // Its slices are those from here
  Index bottom;   // to just before here.
  bool is_tall;   // Has too many slices for the cache.
};

// The ends of the edges jump about, and in a tall tile each jump would wait for memory. This asks
// for the slices of a later edge in each copy of the tile.
template <class T, class... Copies>
COCO_INLINE inline void fetch_ahead(const Tile& tile, const Graph& edges, Index edge, const T* rows,
                                    const Copies*... copies) {
  if (!tile.is_tall) return;
  const Edge& later = edges[std::min(edge, length(edges) - 1)];
  for (Index c = 0; c < tile.width; c += 64 / sizeof(T)) {
    for (const Index row : {later.i * tile.pitch, later.j * tile.pitch}) {
      __builtin_prefetch(rows + row + c);
      (__builtin_prefetch(copies + row + c), ...);
    }
  }
}

constexpr Index kEdgesAhead = 8;

inline Index padded(Index columns) {
  if (columns <= 8) return columns <= 4 ? 4 : 8;
  return (columns + 15) / 16 * 16;
}

template <class T>
class Tiles {
 public:
  Tiles(const Penalty& penalty, Index mode) : layout_(penalty.shape, mode) {
    shares_.reserve(layout_.slices);
    for (const double size : penalty.sizes[mode]) shares_.push_back(static_cast<T>(1 / size));
    const Index widest =
        std::clamp(kTileCells / layout_.slices / 16 * 16, kNarrowestTile, kWidestTile);
    Index count = (layout_.columns() + widest - 1) / widest;
    // An even number of tiles keeps two threads busy.
    const bool is_shared =
        layout_.columns() >= 64 && cell_count(penalty.shape) >= Runtime::kMinParallelWork;
    if (count > 1 || is_shared) count += count % 2;
    width_ = padded((layout_.columns() + count - 1) / count);
    // Where no column stands for several, one tile's worth of ones serves all.
    for (Index d = 0; d < penalty.order(); ++d) {
      for (const double size : penalty.sizes[d]) is_scaled_ |= d != mode && size != 1;
    }
    const Cells repeats = is_scaled_ ? outer_product(penalty.sizes, mode)
                                     : Cells(std::min(columns(), kWidestTile), 1.0);
    root_.resize(repeats.size());
    inverse_root_.resize(repeats.size());
    for (Index c = 0; c < length(repeats); ++c) {
      root_[c] = static_cast<T>(std::sqrt(repeats[c]));
      inverse_root_[c] = 1 / root_[c];
    }
  }

  Index count() const { return (layout_.columns() + width_ - 1) / width_; }
  Index columns() const { return layout_.columns(); }
  Index slices() const { return layout_.slices; }
  T root(Index column) const { return is_scaled_ ? root_[column] : 1; }
  // Per slice, the part of a flow that each of its original slices takes.
  const T* shares() const { return shares_.data(); }

  Tile tile(Index t) const {
    const Index columns = std::min(width_, layout_.columns() - t * width_);
    const Index width = padded(columns);
    return {t,     t * width_, columns,        width,
            width, 0,          layout_.slices, layout_.slices * width > kTileCells};
  }

  // Runs kernel(tile, rows, lanes) on each tile, with `rows` as scratch for its slices.
  template <class Kernel>
  void for_each(const Runtime& runtime, Index edges, const Kernel& kernel) const {
    scratch_.resize(std::min<Index>(runtime.threads, count()) * layout_.slices * width_);
    runtime.on_threads(count(), edges * layout_.columns(), [&](Index t, Index thread) {
      T* rows = scratch_.data() + thread * layout_.slices * width_;
      const Tile here = tile(t);
      const Index bytes = std::min<Index>(runtime.vector_bytes, here.width * sizeof(T));
      vectorised<T>(bytes, [&](auto lanes) COCO_INLINE { kernel(here, rows, lanes); });
    });
  }

  // Copies the tile out of `array`, scaled so that the problem's norm is the plain one.
  template <int Lanes>
  COCO_INLINE void load(const Tile& tile, T* rows, const T* array) const {
    using Wide = Packet<T, Lanes>;
    const Index pitch = tile.pitch;
    const Index slices = layout_.slices;
    for (Index c = tile.columns / Lanes * Lanes; c < tile.width; c += Lanes) {
      for (Index i = tile.top; i < tile.bottom; ++i)
        *Wide::at(rows + i * pitch + c) = typename Wide::Value{};
    }
    const T* root = root_.data() + (is_scaled_ ? tile.first : 0);
    visit<Lanes>(
        tile, array,
        [=](auto lanes, Index row, Index c, Index cell) COCO_INLINE {
          using P = Packet<T, lanes>;
          *P::at(rows + row + c) = *P::at(array + cell) * *P::at(root + c);
        },
        [=](Index row, Index c, Index cell) COCO_INLINE {
          const typename Four::Value scale = *Four::at(root + c);
          Square(array + cell, slices).each([=](int i, const auto& value) COCO_INLINE {
            *Four::at(rows + row + i * pitch + c) = value * scale;
          });
        });
  }

  // The way back. Calls take(lanes, cell, value, root, inverse) on runs of the cells of `array`,
  // with their values in `rows`, the scale that load() gave them, and its inverse.
  template <int Lanes, class Take>
  COCO_INLINE void unload(const Tile& tile, const T* rows, const T* array, const Take& take) const {
    const T* root = root_.data() + (is_scaled_ ? tile.first : 0);
    const T* inverse = inverse_root_.data() + (is_scaled_ ? tile.first : 0);
    const Index pitch = tile.pitch;
    const Index slices = layout_.slices;
    visit<Lanes>(
        tile, array,
        [=](auto lanes, Index row, Index c, Index cell) COCO_INLINE {
          using P = Packet<T, lanes>;
          using Value = typename P::Value;
          take(lanes, cell, Value(*P::at(rows + row + c)), Value(*P::at(root + c)),
               Value(*P::at(inverse + c)));
        },
        [=](Index row, Index c, Index cell) COCO_INLINE {
          Square(rows + row + c, pitch).each([=](int i, const auto& value) COCO_INLINE {
            take(LaneCount<4>{}, cell + i * slices, value, root[c + i], inverse[c + i]);
          });
        });
  }

  // Scales the tile back, and adds it to `flow`.
  template <int Lanes>
  COCO_INLINE void add(const Tile& tile, const T* rows, T* flow) const {
    unload<Lanes>(
        tile, rows, flow,
        [=](auto lanes, Index cell, const auto& value, const auto& /*root*/, const auto& inverse)
            COCO_INLINE { *Packet<T, lanes>::at(flow + cell) += value * inverse; });
  }

 private:
  static constexpr Index kLine = 64 / sizeof(T);
  static constexpr Index kSlicesAhead = 6;
  using Four = Packet<T, 4>;

  // The transpose of four runs of four cells, `stride` apart.
  struct Square {
    typename Four::Value a, b, c, d;

    COCO_INLINE Square(const T* first, Index stride)
        : a(*Four::at(first)),
          b(*Four::at(first + stride)),
          c(*Four::at(first + 2 * stride)),
          d(*Four::at(first + 3 * stride)) {
      transpose(a, b, c, d);
    }
    template <class Visit>
    COCO_INLINE void each(const Visit& visit) const {
      visit(0, a);
      visit(1, b);
      visit(2, c);
      visit(3, d);
    }
  };

  // Visits the tile's cells by runs that are contiguous in both the array and the tile. The first
  // mode has no such runs, and goes by squares of four slices and four columns.
  template <int Lanes, class ByRun, class BySquare>
  COCO_INLINE void visit(const Tile& tile, const T* array, const ByRun& by_run,
                         const BySquare& by_square) const {
    const Index inner = layout_.inner;
    const Index slices = layout_.slices;
    const Index pitch = tile.pitch;
    if (inner == 1) {
      const bool is_short = (tile.bottom - tile.top) * tile.columns <= kShortTileCells;
      for (Index c = 0; is_short && c < tile.columns; ++c) {
        for (Index i = tile.top; i < tile.bottom; i += kLine)
          __builtin_prefetch(array + layout_.at(i, tile.first + c));
      }
      const Index square_columns = tile.columns / 4 * 4;
      for (Index i = tile.top; i < tile.bottom;) {
        const Index origin = layout_.at(i, tile.first);
        if (!is_short && i % kLine == 0 && i + 3 * kLine < slices) {
          for (Index c = 0; c < tile.columns; ++c)
            __builtin_prefetch(array + origin + c * slices + 2 * kLine);
        }
        const bool by_squares = i + 4 <= tile.bottom;
        Index c = 0;
        for (; by_squares && c < square_columns; c += 4)
          by_square(i * pitch, c, origin + c * slices);
        const Index step = by_squares ? 4 : 1;
        for (; c < tile.columns; ++c) {
          for (Index r = 0; r < step; ++r)
            by_run(LaneCount<1>{}, (i + r) * pitch, c, origin + r + c * slices);
        }
        i += step;
      }
      return;
    }
    for (Index begin = 0; begin < tile.columns;) {
      const Index a = (tile.first + begin) % inner;
      const Index end = std::min(tile.columns, begin + inner - a);
      const Index b = (tile.first + begin) / inner;
      for (Index i = tile.top; i < tile.bottom; ++i) {
        const Index origin = layout_.at(i, b) + a - begin;
        // The runs lie too far apart for the processor to foresee them.
        for (Index c = begin; i + kSlicesAhead < slices && c < end; c += kLine)
          __builtin_prefetch(array + origin + kSlicesAhead * inner + c);
        Index c = begin;
        for (; c + Lanes <= end; c += Lanes) by_run(LaneCount<Lanes>{}, i * pitch, c, origin + c);
        for (; c + 4 <= end; c += 4) by_run(LaneCount<4>{}, i * pitch, c, origin + c);
        for (; c < end; ++c) by_run(LaneCount<1>{}, i * pitch, c, origin + c);
      }
      begin = end;
    }
  }

  Unfolding layout_;
  std::vector<T> shares_;
  Index width_ = 0;
  bool is_scaled_ = false;
  Buffer<T> root_;
  Buffer<T> inverse_root_;
  mutable Buffer<T> scratch_;
};

// From squared norms kept tile after tile, the norm of each of `edges` vectors.
inline std::vector<double> combine_norms(const Cells& squares, Index edges) {
  std::vector<double> norms(edges);
  for (Index first = 0; first < length(squares); first += edges) {
    for (Index e = 0; e < edges; ++e) norms[e] += squares[first + e];
  }
  for (double& norm : norms) norm = std::sqrt(norm);
  return norms;
}

}  // namespace coco
