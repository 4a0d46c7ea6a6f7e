// Contraction along a path, polishing, and the proof on the whole array.
#include "coco/solve/path.h"

#include <utility>

#include "coco/solve/scouts.h"

namespace coco {

Path::Path(Problem whole, const Settings& settings)
    : whole_(std::move(whole)), settings_(settings), accepted_(Partition::finest(whole_.shape)) {}

namespace {

// Solved more tightly than asked, to leave most of the tolerance to the bound.
Solution solve_within(const Problem& problem, const Partition& partition, const Cells* start,
                      double gamma, Settings settings, const Runtime& runtime) {
  settings.tol = std::max(settings.tol / 8, 1e-13);
  const Problem contracted = problem.contract(partition, runtime);
  Solver solver(contracted, settings, runtime);
  if (start != nullptr) solver.start_from(*start, gamma, runtime);
  Solution solution = solver.solve(gamma, settings.tol, runtime);
  solution.partition = partition.then(solution.partition);
  return solution;
}

// `estimate`, with the bound that `proof` has reached.
Solution backed_by(Solution estimate, const Solution& proof) {
  estimate.bound = proof.bound;
  estimate.iterations = proof.iterations;
  estimate.converged = proof.converged;
  return estimate;
}

// Edges that are all but fused are settled sooner on a contracted array. First tries fusing all
// that the gap cannot tell from zero, and then only those that are. A lower objective wins.
Solution polish(const Problem& problem, Solution solution, double gamma, const Settings& settings,
                const Runtime& runtime) {
  if (!settings.contract || !solution.converged) return solution;
  const auto improves = [&](const Partition& partition, const Cells* start) {
    if (4 * partition.blocks() > problem.loss.size()) return false;
    Solution polished = solve_within(problem, partition, start, gamma, settings, runtime);
    if (!(polished.objective < solution.objective)) return false;
    solution = backed_by(std::move(polished), solution);
    return true;
  };
  const Partition fused = solution.partition;
  if (!problem.loss.is_contracted()) {
    const double doubt = 2 * std::sqrt(std::max(solution.objective - solution.bound, 0.0));
    const Partition doubtful =
        problem.join_within(fused.expand(runtime, solution.centres), doubt, runtime);
    if (doubtful.blocks() < fused.blocks() && improves(doubtful, nullptr)) return solution;
  }
  improves(fused, &solution.centres);
  return solution;
}

}  // namespace

const Solution& Path::attempt(double gamma, double tol, const Runtime& runtime) {
  if (!solver_) solver_ = std::make_unique<Solver>(problem(), settings_, runtime);
  last_ = {};
  last_ = solver_->solve(gamma, tol, runtime);
  if (tol <= settings_.tol) last_ = polish(problem(), std::move(last_), gamma, settings_, runtime);
  last_fusions_ = last_.partition;
  last_.partition = accepted_.then(last_fusions_);
  last_gamma_ = gamma;
  return last_;
}

bool Path::is_exhausted() const {
  for (Index d = 0; d < whole_.order(); ++d) {
    for (const Edge& edge : whole_.graphs[d]) {
      if (last_.partition[d][edge.i] != last_.partition[d][edge.j]) return false;
    }
  }
  return true;
}

void Path::accept(const Runtime& runtime) {
  // At gamma = 0 equal slices count as fused, though their edges may yet pull them apart.
  if (!settings_.contract || !last_.converged || last_gamma_ == 0 || !last_fusions_.fuses()) return;
  solver_.reset();
  contracted_ = problem().contract(last_fusions_, runtime);
  accepted_ = last_.partition;
  solver_ = std::make_unique<Solver>(problem(), settings_, runtime);
  solver_->start_from(std::move(last_.centres), last_gamma_, runtime);
  last_fusions_ = Partition::finest(problem().shape);
}

Solution certify(const Problem& whole, double gamma, const Partition& guess,
                 const Settings& settings, const Runtime& runtime) {
  Solution guessed;
  const bool has_guess = settings.contract && guess.fuses();
  if (has_guess) guessed = solve_within(whole, guess, nullptr, gamma, settings, runtime);
  Solution proof;
  {
    Solver solver(whole, settings, runtime);
    if (has_guess) start_from_guess(solver, guessed, gamma, runtime);
    proof = solver.solve(gamma, settings.tol, runtime, guessed.objective);
  }
  // A guess that is as good, to within its own accuracy, is spared the fragments that an
  // unfinished iteration leaves.
  const double excess = guessed.objective - proof.objective;
  const bool holds = guessed.objective - proof.bound <= settings.tol * proof.objective;
  if (excess <= 0 || (holds && excess <= settings.tol / 8 * proof.objective)) {
    return backed_by(std::move(guessed), proof);
  }
  return polish(whole, std::move(proof), gamma, settings, runtime);
}

}  // namespace coco
