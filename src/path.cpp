// Glue: a handle on the solver, kept between gammas.
#include "coco/solve/path.h"

#include "convert.h"
#include "convert_graphs.h"

using PathHandle = Rcpp::XPtr<coco::Path>;

namespace {

// `evidence` is what the residuals are taken from: NULL for the solver's own data, an array, or the
// `means`, `counts` and `squares` of the blocks of a contracted one.
double residual_squares(const coco::Solution& solution, SEXP evidence,
                        const coco::Runtime& runtime) {
  if (Rf_isNull(evidence) == TRUE) return 2 * solution.loss;
  if (TYPEOF(evidence) != VECSXP) {
    return coco::residual_squares(as_view(evidence), solution.partition, solution.centres.data(),
                                  runtime);
  }
  const Rcpp::List blocks(evidence);
  const coco::TensorView means = as_view(blocks["means"]);
  const coco::TensorView counts = as_view(blocks["counts"]);
  return Rcpp::as<double>(blocks["squares"]) +
         solution.partition.sum(runtime, [&](coco::Index cell, coco::Index block) {
           const double residual = means[cell] - solution.centres[block];
           return counts[cell] > 0 ? counts[cell] * residual * residual : 0;
         });
}

// `x` is an array, or the blocks that the labels `fine` make of one.
coco::Problem as_problem(SEXP x, std::vector<coco::Graph> graphs, double threshold, SEXP fine,
                         const coco::Runtime& runtime) {
  if (TYPEOF(x) != VECSXP) {
    coco::Problem whole = coco::Problem::whole(as_view(x), std::move(graphs), threshold, runtime);
    if (Rf_isNull(fine) == TRUE) return whole;
    return whole.contract(coco::Partition(as_labels(fine)), runtime);
  }
  const Rcpp::List blocks(x);
  const coco::TensorView means = as_view(blocks["means"]);
  coco::Sizes sizes;
  for (const coco::Labels& labels : as_labels(fine)) {
    graphs[sizes.size()] = coco::contract(graphs[sizes.size()], labels);
    sizes.push_back(coco::cluster_sizes(labels));
  }
  return coco::Problem::of_blocks(means, as_view(blocks["counts"]), blocks["squares"],
                                  std::move(sizes), std::move(graphs));
}

Rcpp::List describe(const coco::Solution& solution, SEXP evidence, const coco::Runtime& runtime) {
  const double rss = residual_squares(solution, evidence, runtime);
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(solution.partition.labels()),
                            Rcpp::Named("rss") = rss, Rcpp::Named("objective") = solution.objective,
                            Rcpp::Named("gap") = coco::relative_gap(solution),
                            Rcpp::Named("iterations") = solution.iterations,
                            Rcpp::Named("converged") = solution.converged);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_path_open(SEXP x, const Rcpp::List& graphs, double threshold, SEXP fine,
                   const Rcpp::List& control, const Rcpp::List& runtime) {
  const coco::Settings settings{control["tol"], control["max_iter"], control["accelerate"],
                                control["contract"]};
  // The problem borrows the cells of `x`, so the handle protects it.
  coco::Problem problem = as_problem(x, as_graphs(graphs), threshold, fine, as_runtime(runtime));
  return PathHandle(new coco::Path(std::move(problem), settings), true, R_NilValue, x);
}

// Frees the memory at once: the garbage collector does not know how much there is.
// [[Rcpp::export(rng = false)]]
void cpp_path_close(SEXP path) { PathHandle(path).release(); }

// [[Rcpp::export(rng = false)]]
double cpp_path_scale(SEXP path, const Rcpp::List& runtime) {
  return PathHandle(path)->whole().fusion_scale(as_runtime(runtime));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_path_attempt(SEXP path, double gamma, double tol, SEXP evidence,
                            const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  const PathHandle handle(path);
  const coco::Solution& solution = handle->attempt(gamma, tol, lent);
  Rcpp::List step = describe(solution, evidence, lent);
  step["exhausted"] = handle->is_exhausted();
  // Already certified, and small enough to keep in case it is selected.
  if (!handle->has_contracted() && tol <= handle->settings().tol &&
      8 * solution.partition.blocks() <= handle->whole().loss.size()) {
    step["centres"] = as_array(solution.centres, solution.partition.coarse());
  }
  return step;
}

// [[Rcpp::export(rng = false)]]
void cpp_path_accept(SEXP path, const Rcpp::List& runtime) {
  PathHandle(path)->accept(as_runtime(runtime));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_path_certify(SEXP path, double gamma, const Rcpp::List& guess, SEXP evidence,
                            const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  const PathHandle handle(path);
  const coco::Solution solution = coco::certify(
      handle->whole(), gamma, coco::Partition(as_labels(guess)), handle->settings(), lent);
  Rcpp::List step = describe(solution, evidence, lent);
  step["centres"] = as_array(solution.centres, solution.partition.coarse());
  return step;
}
