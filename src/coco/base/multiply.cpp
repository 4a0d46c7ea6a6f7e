// A task makes one tile of the product. It copies a part of `a` that fits the cache into panels of
// two vectors' height, and each panel meets six columns of `b` at a time in twelve registers.
#include "coco/base/multiply.h"

#include <array>

#include "coco/base/simd.h"

namespace coco {
namespace {

constexpr Index kColumns = 6;
constexpr Index kTileRows = 64;
constexpr Index kTileColumns = 16 * kColumns;
constexpr Index kDepth = 128;

MatrixView part(MatrixView x, Index row, Index col, Index rows, Index cols) {
  x.cells += row * x.down + col * x.across;
  x.rows = std::min(rows, x.rows - row);
  x.cols = std::min(cols, x.cols - col);
  return x;
}

// The last panel is filled up with zeros.
template <int Lanes>
COCO_INLINE inline void pack_panels(const MatrixView& a, double* panels) {
  using P = Packet<double, Lanes>;
  constexpr Index kHeight = 2 * Lanes;
  for (Index k = 0; k < a.cols; ++k) {
    for (Index row = 0; row < a.rows; row += kHeight) {
      const double* from = a.cells + row * a.down + k * a.across;
      double* to = panels + row * a.cols + k * kHeight;
      if (a.down == 1 && row + kHeight <= a.rows) {
        *P::at(to) = *P::at(from);
        *P::at(to + Lanes) = *P::at(from + Lanes);
        continue;
      }
      for (Index i = 0; i < kHeight; ++i) to[i] = row + i < a.rows ? from[i * a.down] : 0;
    }
  }
}

// Where `b` has fewer than six columns, its last one stands in for the rest.
template <int Lanes>
COCO_INLINE inline void add_panel(const double* panel, Index rows, const MatrixView& b, double* out,
                                  Index stride) {
  using P = Packet<double, Lanes>;
  std::array<const double*, kColumns> columns{};
  for (Index j = 0; j < kColumns; ++j) columns[j] = b.cells + std::min(j, b.cols - 1) * b.across;
  typename P::Value sums[kColumns][2] = {};
  for (Index k = 0; k < b.rows; ++k, panel += 2 * Lanes) {
#pragma GCC unroll 6
    for (Index j = 0; j < kColumns; ++j) {
      sums[j][0] += *P::at(panel) * columns[j][k * b.down];
      sums[j][1] += *P::at(panel + Lanes) * columns[j][k * b.down];
    }
  }
#pragma GCC unroll 6
  for (Index j = 0; j < kColumns; ++j) {
    if (j >= b.cols) break;
    double* to = out + j * stride;
    if (rows >= 2 * Lanes) {
      *P::at(to) += sums[j][0];
      *P::at(to + Lanes) += sums[j][1];
      continue;
    }
    std::array<double, 2 * Lanes> lanes{};
    *P::at(lanes.data()) = sums[j][0];
    *P::at(lanes.data() + Lanes) = sums[j][1];
    for (Index i = 0; i < rows; ++i) to[i] += lanes[i];
  }
}

void add_tile(const MatrixView& a, const MatrixView& b, double* out, Index stride,
              int vector_bytes) {
  vectorised<double>(vector_bytes, [&](auto lanes) COCO_INLINE {
    std::array<double, kTileRows * kDepth> panels;
    for (Index k = 0; k < a.cols; k += kDepth) {
      const MatrixView packed = part(a, 0, k, a.rows, kDepth);
      pack_panels<lanes>(packed, panels.data());
      for (Index col = 0; col < b.cols; col += kColumns) {
        for (Index row = 0; row < a.rows; row += 2 * lanes) {
          add_panel<lanes>(&panels[row * packed.cols], a.rows - row,
                           part(b, k, col, kDepth, kColumns), out + row + col * stride, stride);
        }
      }
    }
  });
}

}  // namespace

void add_products(const MatrixView& a, const MatrixView& b, Index layers, double* out,
                  const Runtime& runtime) {
  const Index down = (a.rows + kTileRows - 1) / kTileRows;
  const Index across = (b.cols + kTileColumns - 1) / kTileColumns;
  const Index cost = std::min(a.rows, kTileRows) * a.cols * std::min(b.cols, kTileColumns) / 8 + 64;
  const Index run = 1 + 50000 / cost;
  const Index tiles = layers * down * across;
  runtime.in_batches((tiles + run - 1) / run, 256, tiles * cost, [&](Index task) {
    for (Index tile = task * run; tile < std::min((task + 1) * run, tiles); ++tile) {
      const Index row = tile % down * kTileRows;
      const Index col = tile / down % across * kTileColumns;
      const Index layer = tile / down / across;
      MatrixView left = part(a, row, 0, kTileRows, a.cols);
      left.cells += layer * a.rows * a.cols;
      add_tile(left, part(b, 0, col, b.rows, kTileColumns),
               out + row + (col + layer * b.cols) * a.rows, a.rows, runtime.vector_bytes);
    }
  });
}

}  // namespace coco
