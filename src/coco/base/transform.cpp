// All steps are taken on one short range of cells, while it is in the cache.
#include "coco/base/transform.h"

#include <Eigen/Core>

namespace coco {
namespace {

using Run = Eigen::Map<Eigen::ArrayXd>;

template <class Values, class Constants>
void shift(Values& cells, bool undo, const Constants& centre, const Constants& divisor) {
  if (undo) {
    cells = cells * divisor + centre;
  } else {
    cells = (cells - centre) / divisor;
  }
}

void take_step(const Step& step, const Unfolding& layout, bool undo, Index first, Index count,
               double* out) {
  if (step.divisor.empty()) {
    Run cells(out + first, count);
    if (undo) {
      cells = ((cells + cells.abs()) / 2).square();  // A fitted root may be negative.
    } else {
      cells = cells.sqrt();
    }
    return;
  }
  for (Index cell = first, size = 0; cell < first + count; cell += size) {
    const Index slice = cell / layout.inner % layout.slices;
    size = layout.inner == 1 ? layout.slices - slice : layout.inner - cell % layout.inner;
    size = std::min(size, first + count - cell);
    Run cells(out + cell, size);
    if (layout.inner == 1) {
      shift(cells, undo, Eigen::ArrayXd::Map(&step.centre[slice], size),
            Eigen::ArrayXd::Map(&step.divisor[slice], size));
    } else {
      shift(cells, undo, step.centre[slice], step.divisor[slice]);
    }
  }
}

}  // namespace

void transform(const TensorView& x, std::vector<Step> steps, bool undo, double* out,
               const Runtime& runtime) {
  constexpr Index kCostPerCell = 32;
  if (undo) std::reverse(steps.begin(), steps.end());
  runtime.in_ranges(x.size(), kCostPerCell, [&](Index first, Index count) {
    std::copy_n(x.cells + first, count, out + first);
    for (const Step& step : steps) take_step(step, {x.shape, step.mode}, undo, first, count, out);
  });
}

void transform(const Entries& x, const Step& step, bool undo, double* out, const Runtime& runtime) {
  runtime.for_cells(x.count, [&](Index cell) {
    const int slice = x.slice(cell, step.mode);
    out[cell] = x.values[cell];
    shift(out[cell], undo, step.centre[slice], step.divisor[slice]);
  });
}

}  // namespace coco
