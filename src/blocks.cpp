// Glue: sums, moments and the search over blocks.
#include "coco/base/moments.h"
#include "coco/choose/refine.h"
#include "coco/solve/loss.h"
#include "convert.h"
#include "convert_graphs.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_block_sums(const Rcpp::NumericVector& x, const Rcpp::List& labels,
                          const Rcpp::List& runtime) {
  const coco::Partition partition(as_labels(labels));
  const coco::BlockSums blocks = coco::block_sums(as_view(x), partition, as_runtime(runtime));
  return Rcpp::List::create(Rcpp::Named("sums") = as_array(blocks.sums, partition.coarse()),
                            Rcpp::Named("counts") = as_array(blocks.counts, partition.coarse()));
}

// Per block, the value of least Huber loss: the minimiser of the dual function at no flow.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_huber_locations(const Rcpp::NumericVector& x, const Rcpp::List& labels,
                                        double threshold, const Rcpp::List& runtime) {
  const coco::Runtime lent = as_runtime(runtime);
  const coco::Partition partition(as_labels(labels));
  const coco::Loss loss = coco::Loss(as_view(x), threshold).contract(partition, lent);
  coco::Cells locations;
  loss.dual(coco::Cells(loss.size(), 0.0), lent, &locations);
  return as_array(locations, partition.coarse());
}

// `freedom` per mode: 0 leaves it alone, 1 keeps its cluster count, 2 is free.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_refine(const Rcpp::NumericVector& x, const Rcpp::List& labels,
                      const Rcpp::List& merges, const Rcpp::IntegerVector& freedom,
                      const Rcpp::List& runtime) {
  std::vector<coco::Tree> trees;
  std::vector<coco::Freedom> freedoms;
  for (R_xlen_t d = 0; d < labels.size(); ++d) {
    trees.push_back(as_tree(merges[d]));
    freedoms.push_back(static_cast<coco::Freedom>(freedom[d]));
  }
  const coco::Refined refined =
      coco::refine(as_view(x), as_labels(labels), trees, freedoms, as_runtime(runtime));
  return Rcpp::List::create(Rcpp::Named("labels") = wrap_labels(refined.labels),
                            Rcpp::Named("score") = refined.score);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_moments(const Rcpp::NumericVector& x) {
  const coco::Moments moments = coco::moments(as_view(x), coco::Runtime{});
  return Rcpp::NumericVector::create(moments.mean, moments.deviation);
}
