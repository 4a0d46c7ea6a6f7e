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
constexpr Index kNarrowestTile = 32;

struct Tile {
  Index index;
  Index first;    // Column.
  Index columns;  // That hold data.
  Index width;    // With zeros as padding: 4, 8 or a multiple of 16.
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
    for (const Index row : {later.i * tile.width, later.j * tile.width}) {
      __builtin_prefetch(rows + row + c);
      (__builtin_prefetch(copies + row + c), ...);
    }
  }
}

constexpr Index kEdgesAhead = 8;

template <class T>
class Tiles {
 public:
  Tiles(const Penalty& penalty, Index mode)
      : layout_(penalty.shape, mode), sizes_(penalty.sizes[mode]) {
    const Index widest =
        std::clamp(kTileCells / layout_.slices / 16 * 16, kNarrowestTile, Index{256});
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
    const Cells repeats = is_scaled_ ? outer_product(penalty.sizes, mode) : Cells(width_, 1.0);
    root_.resize(repeats.size());
    inverse_root_.resize(repeats.size());
    for (Index c = 0; c < length(repeats); ++c) {
      root_[c] = static_cast<T>(std::sqrt(repeats[c]));
      inverse_root_[c] = 1 / root_[c];
    }
  }

  Index count() const { return (layout_.columns() + width_ - 1) / width_; }
  Index padded_columns() const { return tile(count() - 1).first + tile(count() - 1).width; }

  Index columns() const { return layout_.columns(); }
  Index slices() const { return layout_.slices; }
  T root(Index column) const { return is_scaled_ ? root_[column] : 1; }

  Tile tile(Index t) const {
    const Index columns = std::min(width_, layout_.columns() - t * width_);
    return {t, t * width_, columns, padded(columns), layout_.slices * padded(columns) > kTileCells};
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

  COCO_INLINE void clear(const Tile& tile, T* rows) const {
    std::fill_n(rows, layout_.slices * tile.width, T{0});
  }

  // Copies the tile out of the sum of `arrays`, scaled so that the problem's norm is the plain one.
  template <int Lanes, class... Arrays>
  COCO_INLINE void load(const Tile& tile, T* rows, const Arrays*... arrays) const {
    using Wide = Packet<T, Lanes>;
    for (Index c = tile.columns / Lanes * Lanes; c < tile.width; c += Lanes) {
      for (Index i = 0; i < layout_.slices; ++i)
        Wide::at(rows + i * tile.width + c) = typename Wide::Value{};
    }
    const T* root = root_.data() + (is_scaled_ ? tile.first : 0);
    const Index width = tile.width;
    const Index slices = layout_.slices;
    visit<Lanes>(
        tile,
        [=](auto lanes, Index row, Index c, Index cell) COCO_INLINE {
          using P = Packet<T, lanes>;
          P::at(rows + row + c) = (P::at(arrays + cell) + ...) * P::at(root + c);
        },
        [=](Index row, Index c, Index cell) COCO_INLINE {
          Square square(slices, (arrays + cell)...);
          const typename Four::Value scale = Four::at(root + c);
          square.each([=](int i, const auto& value)
                          COCO_INLINE { Four::at(rows + row + i * width + c) = value * scale; });
        },
        arrays...);
  }

  // The adjoint of load(), per original cell: adds the tile to `flow`.
  template <int Lanes>
  COCO_INLINE void add(const Tile& tile, T* rows, T* flow) const {
    using P = Packet<T, Lanes>;
    for (Index i = 0; i < layout_.slices; ++i) {
      if (sizes_[i] == 1) continue;
      const T share = static_cast<T>(1 / sizes_[i]);
      for (Index c = 0; c < tile.width; c += Lanes) P::at(rows + i * tile.width + c) *= share;
    }
    const T* inverse = inverse_root_.data() + (is_scaled_ ? tile.first : 0);
    const Index width = tile.width;
    const Index slices = layout_.slices;
    visit<Lanes>(
        tile,
        [=](auto lanes, Index row, Index c, Index cell) COCO_INLINE {
          using Q = Packet<T, lanes>;
          Q::at(flow + cell) += Q::at(rows + row + c) * Q::at(inverse + c);
        },
        [=](Index row, Index c, Index cell) COCO_INLINE {
          Square square(width, rows + row + c);
          square.each([=](int i, const auto& value) COCO_INLINE {
            Four::at(flow + cell + i * slices) += value * inverse[c + i];
          });
        },
        flow);
  }

 private:
  static constexpr Index kLine = 64 / sizeof(T);
  static constexpr Index kSlicesAhead = 6;
  using Four = Packet<T, 4>;

  // The transpose of four runs of four cells, `stride` apart, summed over some arrays.
  struct Square {
    typename Four::Value a, b, c, d;

    template <class... Arrays>
    COCO_INLINE explicit Square(Index stride, const Arrays*... first)
        : a((Four::at(first) + ...)),
          b((Four::at(first + stride) + ...)),
          c((Four::at(first + 2 * stride) + ...)),
          d((Four::at(first + 3 * stride) + ...)) {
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

  static Index padded(Index columns) {
    if (columns <= 8) return columns <= 4 ? 4 : 8;
    return (columns + 15) / 16 * 16;
  }

  // Visits the tile's cells by runs that are contiguous in both the array and the tile. The first
  // mode has no such runs, and goes by squares of four slices and four columns.
  template <int Lanes, class ByRun, class BySquare, class... Arrays>
  COCO_INLINE void visit(const Tile& tile, const ByRun& by_run, const BySquare& by_square,
                         const Arrays*... arrays) const {
    const Index inner = layout_.inner;
    const Index slices = layout_.slices;
    const Index width = tile.width;
    if (inner == 1) {
      for (Index c = 0; c < std::min(tile.columns * slices, kTileCells / 8); c += kLine)
        (__builtin_prefetch(arrays + layout_.at(0, tile.first) + c), ...);
      const Index square_columns = tile.columns / 4 * 4;
      for (Index i = 0; i < slices;) {
        const Index origin = layout_.at(i, tile.first);
        const bool by_squares = i + 4 <= slices;
        Index c = 0;
        for (; by_squares && c < square_columns; c += 4)
          by_square(i * width, c, origin + c * slices);
        const Index height = by_squares ? 4 : 1;
        for (; c < tile.columns; ++c) {
          for (Index r = 0; r < height; ++r)
            by_run(LaneCount<1>{}, (i + r) * width, c, origin + r + c * slices);
        }
        i += height;
      }
      return;
    }
    for (Index begin = 0; begin < tile.columns;) {
      const Index a = (tile.first + begin) % inner;
      const Index end = std::min(tile.columns, begin + inner - a);
      const Index b = (tile.first + begin) / inner;
      for (Index i = 0; i < slices; ++i) {
        const Index origin = layout_.at(i, b) + a - begin;
        // The runs lie too far apart for the processor to foresee them.
        for (Index c = begin; i + kSlicesAhead < slices && c < end; c += kLine)
          (__builtin_prefetch(arrays + origin + kSlicesAhead * inner + c), ...);
        Index c = begin;
        for (; c + Lanes <= end; c += Lanes) by_run(LaneCount<Lanes>{}, i * width, c, origin + c);
        for (; c + 4 <= end; c += 4) by_run(LaneCount<4>{}, i * width, c, origin + c);
        for (; c < end; ++c) by_run(LaneCount<1>{}, i * width, c, origin + c);
      }
      begin = end;
    }
  }

  Unfolding layout_;
  std::vector<double> sizes_;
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
