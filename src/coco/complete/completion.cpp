// Growing a CP model by one component at a time.
#include "coco/complete/completion.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>

#include "coco/base/moments.h"

namespace coco {
namespace {

constexpr Index kStarts = SliceTable::kLanes;
constexpr int kPowerSteps = 12;
constexpr int kSweepsBetweenRanks = 5;
constexpr int kSweepsPerRank = 60;
constexpr int kPatience = 2;

// Brings `values` to mean 0 and mean square 1, and returns the model of rank 0 that undoes that.
CpModel standardise(CpData& data, const Runtime& runtime) {
  std::vector<double>& values = data.values;
  Moments units = moments({{length(values)}, values.data()}, runtime);
  if (!data.weights.empty() && units.deviation > 0) {
    const auto cells = static_cast<double>(values.size());
    const double total = std::accumulate(data.weights.begin(), data.weights.end(), 0.0);
    for (double& weight : data.weights) weight *= cells / total;
    units.mean =
        std::inner_product(values.begin(), values.end(), data.weights.begin(), 0.0) / cells;
    double squares = 0;
    for (Index cell = 0; cell < length(values); ++cell) {
      squares += data.weights[cell] * std::pow((values[cell] - units.mean) / units.deviation, 2);
    }
    units.deviation *= std::sqrt(squares / cells);
  }
  if (units.deviation > 0) {
    for (double& value : values) value = (value / 2 - units.mean / 2) / units.deviation * 2;
  }
  return {{}, units.mean, units.deviation};
}

// A constant column, which finds main effects, and fixed pseudo-random ones.
Factors starting_columns(const Shape& shape, std::uint64_t state) {
  Factors starts;
  for (const Index slices : shape) {
    SliceTable& table = starts.emplace_back(slices, kStarts);
    for (Index i = 0; i < slices; ++i) {
      for (Index c = 0; c < kStarts; ++c) {
        state = state * 6364136223846793005U + 1442695040888963407U;  // Knuth's MMIX generator
        table[i][c] = c == 0 ? 1 : static_cast<double>(state >> 11U) * 0x1p-52 - 1;
      }
    }
  }
  return starts;
}

// Replaces each column of `table` by that of `direction` at mean square 1, unless that is zero.
// Returns the root mean squares that `direction` had.
std::vector<double> turn_to(const SliceTable& direction, SliceTable& table) {
  std::vector<double> sizes(table.width());
  for (Index c = 0; c < table.width(); ++c) {
    for (Index i = 0; i < table.slices(); ++i) sizes[c] += direction[i][c] * direction[i][c];
    sizes[c] = std::sqrt(sizes[c] / static_cast<double>(table.slices()));
    if (sizes[c] == 0) continue;
    for (Index i = 0; i < table.slices(); ++i) table[i][c] = direction[i][c] / sizes[c];
  }
  return sizes;
}

struct Residuals {
  std::vector<double> values;
  double mean_square = std::numeric_limits<double>::epsilon();
  double max_square = 0;

  Residuals(const CpData& data, const CpPosterior& posterior, const Runtime& runtime)
      : values(data.observed.evaluate(posterior.means(), runtime)) {
    for (Index cell = 0; cell < length(values); ++cell) {
      values[cell] = data.values[cell] - posterior.intercept() - values[cell];
      const double square = data.weight(cell) * values[cell] * values[cell];
      values[cell] *= data.weight(cell);
      mean_square += square / static_cast<double>(values.size());
      max_square = std::max(max_square, square);
    }
  }
};

// The strongest rank-one pattern that the power method finds in the residuals. It starts as large
// as the residuals are, because shrinkage would finish off a component that starts too small.
Factors next_component(const CpData& data, const Residuals& residuals, Index seed,
                       const Runtime& runtime) {
  const Index order = length(data.shape);
  Factors starts = starting_columns(data.shape, seed);
  std::vector<double> strengths;
  for (Index step = 0; step < kPowerSteps * order; ++step) {
    const Index d = step % order;
    strengths = turn_to(data.observed.contract(starts, d, residuals.values, runtime), starts[d]);
  }
  const Index best = std::max_element(strengths.begin(), strengths.end()) - strengths.begin();
  const double size = std::pow(residuals.mean_square, 0.5 / static_cast<double>(order));
  Factors component;
  for (const SliceTable& table : starts) {
    SliceTable& column = component.emplace_back(table.slices(), 1);
    for (Index i = 0; i < table.slices(); ++i) column[i][0] = size * table[i][best];
  }
  return component;
}

// Sweeps until the free energy settles, and returns it.
double settle(CpPosterior& posterior, int max_sweeps, double tolerance) {
  double energy = posterior.sweep();
  for (int sweep = 1; sweep < max_sweeps; ++sweep) {
    const double before = std::exchange(energy, posterior.sweep());
    if (std::abs(before - energy) < tolerance) break;
  }
  return energy;
}

}  // namespace

CpModel sketch_cp(CpData data, Index rank, const Runtime& runtime) {
  constexpr int kSweeps = 6;
  CpModel model = standardise(data, runtime);
  CpPosterior posterior(data, runtime);
  for (Index r = 0; r < rank; ++r) {
    Factors component;
    for (const SliceTable& table : starting_columns(data.shape, r)) {
      SliceTable& column = component.emplace_back(table.slices(), 1);
      for (Index i = 0; i < table.slices(); ++i) column[i][0] = table[i][r == 0 ? 0 : 1];
    }
    posterior.add(component);
  }
  posterior.assume_noise(1e-2);
  for (int sweep = 0; sweep < kSweeps && model.scale > 0; ++sweep) posterior.sweep();
  model.factors = posterior.means();
  model.centre += model.scale * posterior.intercept();
  return model;
}

CpModel fit_cp(CpData data, const std::vector<Index>& ranks, const Runtime& runtime) {
  CpModel model = standardise(data, runtime);
  for (const Index slices : data.shape) model.factors.emplace_back(slices, ranks.front());
  if (model.scale == 0) return model;

  const double mean = model.centre;
  const auto cells = static_cast<double>(data.observed.size());
  const double tolerance = 0.1 + 2e-5 * cells;
  // The free energy does not count the priors' own parameters.
  const double charge = static_cast<double>(data.shape.size()) * std::log(cells);
  // Under heavy tails a component can lower the free energy by fitting one wild cell, so it must
  // gain more than that would. The search ignores this, since real patterns may come after.
  double surcharge = 0;
  double least = std::numeric_limits<double>::infinity();
  double least_surcharged = least;
  int failures = 0;
  CpPosterior posterior(data, runtime);
  for (const Index rank : ranks) {
    double criterion = 0;
    while (posterior.rank() < rank) {
      const Residuals residuals(data, posterior, runtime);
      surcharge += std::max(residuals.max_square / residuals.mean_square - charge, 0.0);
      posterior.add(next_component(data, residuals, posterior.rank(), runtime));
      const int sweeps = posterior.rank() < rank ? kSweepsBetweenRanks : kSweepsPerRank;
      criterion = settle(posterior, sweeps, tolerance) + charge * static_cast<double>(rank);
    }
    if (criterion + surcharge < least_surcharged) {
      least_surcharged = criterion + surcharge;
      model.factors = posterior.means();
      model.centre = mean + model.scale * posterior.intercept();
    }
    failures = criterion < least ? 0 : failures + 1;
    if (failures == kPatience) break;
    least = std::min(least, criterion);
  }
  return model;
}

CpData observed_cells(const TensorView& x, const Runtime& runtime) {
  CpData data;
  data.shape = x.shape;
  data.observed = CellList(x, CellList::Kind::kObserved, runtime);
  data.mostly_observed = 2 * data.observed.size() > x.size();
  if (data.mostly_observed) data.missing = CellList(x, CellList::Kind::kMissing, runtime);
  data.values.resize(data.observed.size());
  std::copy_if(x.cells, x.cells + x.size(), data.values.begin(),
               [](double value) { return !std::isnan(value); });
  return data;
}

CpData observed_cells(const Entries& x, const Runtime& /*runtime*/) {
  return {x.shape, CellList(x), {x.values, x.values + x.count}, false, {}, {}};
}

std::vector<double> predict_missing(const TensorView& x, const CpModel& model,
                                    const Runtime& runtime) {
  std::vector<double> values =
      CellList(x, CellList::Kind::kMissing, runtime).evaluate(model.factors, runtime);
  for (double& value : values) value = model.centre + model.scale * value;
  return values;
}

}  // namespace coco
