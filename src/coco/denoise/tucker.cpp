// Higher-order orthogonal iteration.
#include "coco/denoise/tucker.h"

#include "coco/denoise/products.h"
#include "coco/denoise/rank.h"

namespace coco {
namespace {

std::vector<Matrix> bases(const std::vector<Spectrum>& spectra) {
  std::vector<Matrix> lefts(spectra.size());
  for (Index d = 0; d < length(spectra); ++d) lefts[d] = spectra[d].left;
  return lefts;
}

Tensor as_tensor(const Matrix& matrix) {
  return Tensor(TensorView{{matrix.rows(), matrix.cols()}, matrix.data()});
}

}  // namespace

std::vector<Tensor> slice_coordinates(const TensorView& x, RankRule rule, Shape ranks,
                                      const Runtime& runtime) {
  constexpr int kSweeps = 2;
  if (rule != RankRule::kGiven) {
    ranks.assign(x.order(), rule == RankRule::kScore ? kExactSide : kMaxAutomaticRank);
  }
  std::vector<Tensor> coordinates(x.order());
  std::vector<Spectrum> spectra = decompose_modes(x, ranks, runtime);
  if (rule == RankRule::kNone) {
    for (Index d = 0; d < x.order(); ++d) {
      coordinates[d] = as_tensor(scores(unfold(x, d, runtime), spectra[d].left, runtime));
    }
    return coordinates;
  }
  if (rule == RankRule::kAutomatic) ranks = automatic_ranks(spectra);
  if (rule == RankRule::kScore) {
    ranks = score_ranks(project_others(x, bases(spectra), -1, runtime).view(), runtime);
  }
  for (Index d = 0; d < x.order(); ++d) {
    Matrix& basis = spectra[d].left;
    basis = basis.leftCols(std::min(ranks[d], basis.cols())).eval();
  }

  // Higher-order orthogonal iteration.
  for (int sweep = 1; sweep <= kSweeps; ++sweep) {
    for (Index d = 0; d < x.order(); ++d) {
      const Matrix slices =
          unfold(project_others(x, bases(spectra), d, runtime).view(), d, runtime);
      spectra[d] = decompose(slices, ranks[d], runtime);
      if (sweep == kSweeps) coordinates[d] = as_tensor(scores(slices, spectra[d].left, runtime));
    }
  }
  return coordinates;
}

}  // namespace coco
