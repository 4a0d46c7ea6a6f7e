// Products of listed cells with CP factors, fibre by fibre.
#include "coco/complete/cell_list.h"

#include <algorithm>
#include <cmath>

#include "coco/base/simd.h"

namespace coco {
namespace {

using Group = Packet<double, SliceTable::kLanes>;
using Lanes = Group::Value;

constexpr Index kWorkPerPoll = 1 << 18;

}  // namespace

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

// Calls visit(begin, end, slice, column, product) for each fibre and each group of columns. The
// fibre holds the cells [begin, end) and lies in `slice` of mode `skipped`. The product is over
// its rows in every mode but that one and the first.
template <class Visit>
void CellList::for_fibres(const Factors& factors, Index skipped, const Runtime& runtime,
                          const Visit& visit) const {
  const Index order = length(factors);
  const Index stride = factors[0].stride();
  Index work = 0;
  for (Index fibre = 0; fibre + 1 < length(starts_); ++fibre) {
    const int* slices = other_slices_.data() + fibre * (order - 1);
    const Index begin = starts_[fibre];
    const Index end = starts_[fibre + 1];
    for (Index column = 0; column < stride; column += SliceTable::kLanes) {
      Lanes product{1, 1, 1, 1};
      for (Index d = 1; d < order; ++d) {
        if (d != skipped) product *= Group::at(factors[d][slices[d - 1]] + column);
      }
      visit(begin, end, skipped > 0 ? slices[skipped - 1] : 0, column, product);
    }
    work += (end - begin) * stride;
    if (work > kWorkPerPoll) {
      runtime.poll();
      work = 0;
    }
  }
}

std::vector<double> CellList::evaluate(const Factors& factors, const Runtime& runtime) const {
  std::vector<double> values(size());
  for_fibres(
      factors, 0, runtime, [&](Index begin, Index end, Index, Index column, const Lanes& product) {
        for (Index cell = begin; cell < end; ++cell) {
          values[cell] += Group::sum(product * Group::at(factors[0][first_slice_[cell]] + column));
        }
      });
  return values;
}

SliceTable CellList::contract(const Factors& factors, Index mode,
                              const std::vector<double>& weights, const Runtime& runtime) const {
  SliceTable sums(factors[mode].slices(), factors[mode].width());
  const bool weighted = !weights.empty();
  const auto weight = [&](Index cell) { return weighted ? weights[cell] : 1.0; };
  const auto scatter = [&](Index begin, Index end, Index, Index column, const Lanes& product) {
    for (Index cell = begin; cell < end; ++cell) {
      Group::at(sums[first_slice_[cell]] + column) += weight(cell) * product;
    }
  };
  const auto gather = [&](Index begin, Index end, Index slice, Index column, const Lanes& product) {
    Lanes total = {};
    for (Index cell = begin; cell < end; ++cell) {
      total += weight(cell) * Group::at(factors[0][first_slice_[cell]] + column);
    }
    Group::at(sums[slice] + column) += total * product;
  };
  if (mode == 0) {
    for_fibres(factors, mode, runtime, scatter);
  } else {
    for_fibres(factors, mode, runtime, gather);
  }
  return sums;
}

}  // namespace coco
