// A subset of an array's cells, and its products with the factors of a CP model.
#pragma once

#include <cstdint>
#include <vector>

#include "coco/base/buffer.h"
#include "coco/base/entries.h"
#include "coco/base/runtime.h"
#include "coco/base/tensor.h"

namespace coco {

// A row of numbers for each slice of one mode. Rows are padded with zeros to whole groups of
// kLanes, so that inner loops have a fixed length and stay in registers.
class SliceTable {
 public:
  static constexpr Index kLanes = 4;

  SliceTable() = default;
  SliceTable(Index slices, Index width)
      : slices_(slices),
        width_(width),
        stride_((width + kLanes - 1) / kLanes * kLanes),
        cells_(slices * stride_, 0.0) {}

  Index slices() const { return slices_; }
  Index width() const { return width_; }
  Index stride() const { return stride_; }
  double* operator[](Index slice) { return cells_.data() + slice * stride_; }
  const double* operator[](Index slice) const { return cells_.data() + slice * stride_; }

 private:
  Index slices_ = 0;
  Index width_ = 0;
  Index stride_ = 0;
  Cells cells_;
};

// One table per mode, all of one width.
using Factors = std::vector<SliceTable>;

// The observed cells of an array, or the missing ones, in the array's order. They are grouped by
// fibre of the first mode, so that the other modes are multiplied once per fibre. Every product
// takes time in proportion to size() times the width of the factors.
class CellList {
 public:
  enum class Kind : std::uint8_t { kObserved, kMissing };

  CellList() = default;
  explicit CellList(const Entries& x);
  CellList(const TensorView& x, Kind kind, const Runtime& runtime);

  Index size() const { return length(first_slice_); }

  // For each cell, the product of its slices' rows, summed over the columns.
  std::vector<double> evaluate(const Factors& factors, const Runtime& runtime) const;

  // For each slice of `mode`, the sum over its cells of the cell's weight times the product of
  // its rows in the other modes. Empty `weights` stand for ones.
  SliceTable contract(const Factors& factors, Index mode, const std::vector<double>& weights,
                      const Runtime& runtime) const;

 private:
  // Multiplies `group`, which starts at `column`, by the fibre's rows in every mode but the first
  // and `skipped`.
  template <class Group>
  void multiply_fibre(const Factors& factors, Index fibre, Index skipped, Index column,
                      Group& group) const;
  template <class Group>
  void contract_columns(const Factors& factors, Index mode, const double* weights, Index column,
                        SliceTable& sums) const;

  std::vector<int> first_slice_;   // per cell, its slice of the first mode
  std::vector<int> other_slices_;  // per fibre, its slices of the other modes
  std::vector<Index> starts_{0};   // per fibre, its first cell; then size()
};

}  // namespace coco
