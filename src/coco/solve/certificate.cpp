// The fused estimate at a dual point, and the values that bound the optimum.
#include "coco/solve/certificate.h"

#include <utility>

#include "coco/solve/repair.h"

namespace coco {
namespace {

// Per block of `partition`, which makes `fused` of the problem, the average of value(cell).
template <class Value>
Cells block_averages(const Loss& loss, const Partition& partition, const Penalty& fused,
                     const Runtime& runtime, const Value& value) {
  Cells out = partition.totals(runtime, [&](Index b) { return loss.cells(b) * value(b); });
  const std::vector<double>& sizes = fused.sizes[0];
  const Cells repeats = outer_product(fused.sizes, 0);
  runtime.in_ranges(length(repeats), length(sizes), [&](Index first, Index count) {
    for (Index fibre = first; fibre < first + count; ++fibre) {
      double* totals = &out[fibre * length(sizes)];
      for (Index i = 0; i < length(sizes); ++i) totals[i] /= sizes[i] * repeats[fibre];
    }
  });
  return out;
}

// The loss at the fused estimate, and the dual function before and after a repair.
struct Values {
  double loss = 0;
  double bound = 0;
  double repaired = 0;

  Values operator+(const Values& other) const {
    return {loss + other.loss, bound + other.bound, repaired + other.repaired};
  }
};

// What a dual point gives among the arrays that are fused as it is.
struct Fused {
  Cells centres;
  double penalty = 0;
  Values values;
  Cells minimiser;  // Of loss(u) + <flow, u>. Empty if that is the centres.
};

// Under the plain loss one pass gives all three values, and no contracted loss takes up memory.
Fused fuse_plain(const Problem& problem, double gamma, const DualPoint& point,
                 const Runtime& runtime) {
  const Loss& loss = problem.loss;
  const Penalty between = problem.between(point.partition);
  Fused out;
  out.centres = block_averages(loss, point.partition, between, runtime,
                               [&](Index b) { return loss.mean(b) - point.flow[b]; });
  out.penalty = between.penalty(out.centres, gamma, runtime);
  out.values = Values{loss.offset(), loss.offset(), loss.offset()} +
               point.partition.sum(runtime, [&](Index cell, Index block) {
                 const double residual = loss.mean(cell) - out.centres[block];
                 const double square = loss.cells(cell) * residual * residual / 2;
                 const double flow = loss.cells(cell) * point.flow[cell];
                 return Values{square, flow * (loss.mean(cell) - point.flow[cell] / 2),
                               square + flow * out.centres[block]};
               });
  return out;
}

Fused fuse_any(const Problem& problem, double gamma, const DualPoint& point,
               const Runtime& runtime) {
  const Problem within = problem.contract(point.partition, runtime);
  const auto averages = [&](const Cells& cells) {
    return block_averages(problem.loss, point.partition, within, runtime,
                          [&](Index b) { return cells[b]; });
  };
  Fused out;
  out.centres = averages(point.estimate);
  out.penalty = within.penalty(out.centres, gamma, runtime);
  out.values = {within.loss.value(out.centres, runtime), problem.loss.dual(point.flow, runtime),
                within.loss.dual(averages(point.flow), runtime, &out.minimiser)};
  return out;
}

// Rounding in a long sum moves a centre off cells that are all equal. Where the least loss is zero,
// no relative gap could then close. The average of what is left over corrects that.
void undo_rounding(const Problem& problem, double gamma, const DualPoint& point, Fused& fused,
                   const Runtime& runtime) {
  const Loss& loss = problem.loss;
  const Penalty between = problem.between(point.partition);
  const Cells first = point.partition.expand(runtime, fused.centres);
  const Cells errors = block_averages(loss, point.partition, between, runtime, [&](Index b) {
    return (loss.is_plain() ? loss.mean(b) - point.flow[b] : point.estimate[b]) - first[b];
  });
  for (Index b = 0; b < length(errors); ++b) fused.centres[b] += errors[b];
  fused.penalty = between.penalty(fused.centres, gamma, runtime);
  fused.values.loss = loss.value(point.partition.expand(runtime, fused.centres), runtime);
}

}  // namespace

Solution evaluate(const Problem& problem, double gamma, DualPoint& point,
                  const std::function<double(double)>& goal, const Runtime& runtime) {
  const Loss& loss = problem.loss;
  Solution solution;
  solution.partition = point.partition;
  if (!point.partition.fuses()) {
    solution.bound = loss.dual(point.flow, runtime, loss.is_plain() ? &point.flow : nullptr);
    solution.centres.swap(loss.is_plain() ? point.flow : point.estimate);
    solution.loss = loss.value(solution.centres, runtime);
    solution.objective = solution.loss + problem.penalty(solution.centres, gamma, runtime);
    return solution;
  }

  Fused fused = (loss.is_plain() ? fuse_plain : fuse_any)(problem, gamma, point, runtime);
  const Values& values = fused.values;
  constexpr double kNegligibleLoss = 1e-16;  // Per block, in standard units.
  if (values.loss > 0 && values.loss < kNegligibleLoss * static_cast<double>(loss.size())) {
    undo_rounding(problem, gamma, point, fused, runtime);
  }
  solution.centres = std::move(fused.centres);
  solution.loss = values.loss;
  solution.objective = values.loss + fused.penalty;
  const double needed = goal(solution.objective);
  solution.bound = values.bound;
  if (values.bound < needed && values.repaired >= needed) {
    const Cells& centres = loss.is_plain() ? solution.centres : fused.minimiser;
    const double shortfall = repair(problem, point, centres, values.repaired - needed, runtime);
    solution.bound = std::max(values.bound, values.repaired - shortfall);
  }
  return solution;
}

}  // namespace coco
