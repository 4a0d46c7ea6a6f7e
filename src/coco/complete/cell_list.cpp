// Products of listed cells with CP factors, fibre by fibre.
#include "coco/complete/cell_list.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "coco/base/simd.h"

namespace coco {
namespace {

constexpr Index kWide = 4 * SliceTable::kLanes;

// `Width` adjacent columns of a row, as vectors that stay in registers.
template <int Lanes, int Width>
struct Columns {
  static constexpr int kLanes = std::min(Lanes, Width);
  using P = Packet<double, kLanes>;
  std::array<typename P::Value, Width / kLanes> parts;

  COCO_INLINE explicit Columns(double value) {
    each([&](auto& part, Index /*at*/) COCO_INLINE { part = typename P::Value{} + value; });
  }
  template <class Visit>
  COCO_INLINE void each(const Visit& visit) {
#pragma GCC unroll 8
    for (Index p = 0; p < Width / kLanes; ++p) visit(parts[p], p * kLanes);
  }
  COCO_INLINE void multiply(const double* row) {
    each([&](auto& part, Index at) COCO_INLINE { part *= *P::at(row + at); });
  }
  COCO_INLINE void add(double weight, const double* row) {
    each([&](auto& part, Index at) COCO_INLINE { part += weight * *P::at(row + at); });
  }
  COCO_INLINE void add_to(double weight, double* row) {
    each([&](auto& part, Index at) COCO_INLINE { *P::at(row + at) += weight * part; });
  }
};

}  // namespace

CellList::CellList(const Entries& x) {
  for (Index cell = 0; cell < x.count; ++cell) {
    bool same_fibre = cell > 0;
    for (Index d = 1; same_fibre && d < x.order(); ++d) {
      same_fibre = x.slice(cell, d) == x.slice(cell - 1, d);
    }
    if (!same_fibre) starts_.push_back(cell);  // The fibre's end, so far.
    for (Index d = 1; !same_fibre && d < x.order(); ++d) other_slices_.push_back(x.slice(cell, d));
    first_slice_.push_back(x.slice(cell, 0));
    ++starts_.back();
  }
}

CellList::CellList(const TensorView& x, Kind kind, const Runtime& runtime) {
  const Unfolding fibres(x.shape, 0);
  for (Index fibre = 0; fibre < fibres.outer; ++fibre) {
    if (fibre % 256 == 0) runtime.poll();
    for (Index i = 0; i < fibres.slices; ++i) {
      if (std::isnan(x[fibres.at(i, fibre)]) == (kind == Kind::kMissing)) {
        first_slice_.push_back(static_cast<int>(i));
      }
    }
    if (size() == starts_.back()) continue;
    starts_.push_back(size());
    for (Index d = 1, rest = fibre; d < x.order(); rest /= x.shape[d++]) {
      other_slices_.push_back(static_cast<int>(rest % x.shape[d]));
    }
  }
}

template <class Group>
COCO_INLINE inline void CellList::multiply_fibre(const Factors& factors, Index fibre, Index skipped,
                                                 Index column, Group& group) const {
  const int* slices = other_slices_.data() + fibre * (length(factors) - 1);
  for (Index d = 1; d < length(factors); ++d) {
    if (d != skipped) group.multiply(factors[d][slices[d - 1]] + column);
  }
}

std::vector<double> CellList::evaluate(const Factors& factors, const Runtime& runtime) const {
  using Group = Columns<2, SliceTable::kLanes>;
  std::vector<double> values(size());
  const Index fibres = length(starts_) - 1;
  const Index cost = factors[0].stride() * size() / std::max<Index>(fibres, 1);
  runtime.in_ranges(fibres, cost, [&](Index first, Index count) {
    for (Index fibre = first; fibre < first + count; ++fibre) {
      for (Index column = 0; column < factors[0].stride(); column += SliceTable::kLanes) {
        Group product(1);
        multiply_fibre(factors, fibre, 0, column, product);
        for (Index cell = starts_[fibre]; cell < starts_[fibre + 1]; ++cell) {
          Group terms = product;
          terms.multiply(factors[0][first_slice_[cell]] + column);
          values[cell] += Group::P::sum(terms.parts[0] + terms.parts[1]);
        }
      }
    }
  });
  return values;
}

template <class Group>
COCO_INLINE inline void CellList::contract_columns(const Factors& factors, Index mode,
                                                   const double* weights, Index column,
                                                   SliceTable& sums) const {
  const auto weight = [=](Index cell)
                          COCO_INLINE { return weights == nullptr ? 1 : weights[cell]; };
  for (Index fibre = 0; fibre + 1 < length(starts_); ++fibre) {
    Group group(mode == 0 ? 1 : 0);
    const Index end = starts_[fibre + 1];
    for (Index cell = starts_[fibre]; mode > 0 && cell < end; ++cell) {
      group.add(weight(cell), factors[0][first_slice_[cell]] + column);
    }
    multiply_fibre(factors, fibre, mode, column, group);
    for (Index cell = starts_[fibre]; mode == 0 && cell < end; ++cell) {
      group.add_to(weight(cell), sums[first_slice_[cell]] + column);
    }
    if (mode == 0) continue;
    group.add_to(1, sums[other_slices_[fibre * (length(factors) - 1) + mode - 1]] + column);
  }
}

// Threads share no column, so the result does not depend on their number.
SliceTable CellList::contract(const Factors& factors, Index mode,
                              const std::vector<double>& weights, const Runtime& runtime) const {
  SliceTable sums(factors[mode].slices(), factors[mode].width());
  const double* given = weights.empty() ? nullptr : weights.data();
  const Index groups = (sums.stride() + kWide - 1) / kWide;
  const Index batch = size() > 1000000 ? runtime.threads : std::max<Index>(groups, 1);
  for (Index done = 0; done < groups; done += batch) {
    runtime.for_each(std::min(batch, groups - done), size() * sums.stride(), [&](Index group) {
      vectorised<double>(runtime.vector_bytes, [&](auto lanes) COCO_INLINE {
        Index column = (done + group) * kWide;
        if (column + kWide <= sums.stride()) {
          return contract_columns<Columns<lanes, kWide>>(factors, mode, given, column, sums);
        }
        for (; column < sums.stride(); column += SliceTable::kLanes) {
          contract_columns<Columns<lanes, SliceTable::kLanes>>(factors, mode, given, column, sums);
        }
      });
    });
    runtime.poll();
  }
  return sums;
}

}  // namespace coco
