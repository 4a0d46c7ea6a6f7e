// Glue: a handle on the solver, kept between gammas.
#include "coco/solve/path.h"

#include "convert.h"
#include "convert_graphs.h"

using PathHandle = Rcpp::XPtr<coco::Path>;

namespace {

// `evidence` is the array that the residuals are taken from, or NULL if that is the solver's own.
Rcpp::List describe(const coco::Solution& solution, SEXP evidence, const coco::Runtime& runtime) {
  const double rss = Rf_isNull(evidence) == TRUE
                         ? 2 * solution.loss
                         : coco::residual_squares(as_view(evidence), solution.partition,
                                                  solution.centres.data(), runtime);
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(solution.partition.labels()),
                            Rcpp::Named("rss") = rss, Rcpp::Named("objective") = solution.objective,
                            Rcpp::Named("gap") = coco::relative_gap(solution),
                            Rcpp::Named("iterations") = solution.iterations,
                            Rcpp::Named("converged") = solution.converged);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_path_open(const Rcpp::NumericVector& x, const Rcpp::List& graphs, double threshold,
                   const Rcpp::List& control) {
  const coco::Settings settings{control["tol"], control["max_iter"], control["accelerate"],
                                control["contract"]};
  return PathHandle(
      new coco::Path(coco::Problem::whole(as_view(x), as_graphs(graphs), threshold), settings));
}

// Frees the memory at once: the garbage collector does not know how much there is.
// [[Rcpp::export(rng = false)]]
void cpp_path_close(SEXP path) { PathHandle(path).release(); }

// [[Rcpp::export(rng = false)]]
double cpp_path_scale(SEXP path, const Rcpp::List& runtime) {
  return PathHandle(path)->whole().fusion_scale(as_runtime(runtime));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_path_attempt(SEXP path, double gamma, double tol, SEXP evidence, const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  const PathHandle handle(path);
  const coco::Solution& solution = handle->attempt(gamma, tol, lent);
  Rcpp::List step = describe(solution, evidence, lent);
  step["exhausted"] = handle->is_exhausted();
  // Already certified, and small enough to keep in case it is selected.
  if (!handle->has_contracted() && tol <= handle->settings().tol && 8 * solution.partition.blocks() <= handle->whole().loss.size()) {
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
