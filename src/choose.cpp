// Glue: the partitions of one mode, their scores, and the tests.
#include "coco/choose/cut.h"
#include "coco/choose/flips.h"
#include "coco/choose/gaps.h"
#include "coco/choose/runs.h"
#include "convert.h"
#include "convert_graphs.h"
#include "convert_matrices.h"

// The `labels`, `score`, share `explained` and `gaps` over their threshold for each of `asked`: a
// partition of a survey's nodes, where 0 marks a stray to be attached, or
// a number of clusters to cut from its tree.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_levels(const Rcpp::List& survey, const Rcpp::List& asked,
                      const std::vector<double>& shares, const Rcpp::List& tuning,
                      const Rcpp::List& runtime) {
  const Rcpp::NumericMatrix points = survey["points"];
  const coco::Graph graph = as_graph(survey["neighbours"]);
  const coco::Tree tree = as_tree(Rcpp::List(survey["tree"])["merge"]);
  const coco::Separation separation(as_view(points), graph, tuning["shape_weight"],
                                    tuning["balance_weight"]);
  const coco::Gaps gaps(
      as_matrix(survey["smeared"]).transpose(), as_mode_labels(survey["owners"]),
      as_matrix(points).transpose(), graph,
      {Rcpp::as<double>(tuning["gap_blur"]), Rcpp::as<int>(tuning["margin_slices"]),
       Rcpp::as<double>(tuning["margin_weight"])});
  const double threshold = tuning["gaps"];
  const auto with_gaps = [&](coco::Scored scored) {
    const coco::Gaps::Evidence evidence = gaps.evidence(scored.labels);
    scored.dips = evidence.counted / threshold;
    scored.gaps = std::max(evidence.counted, evidence.margins) / threshold;
    return scored;
  };
  const double margin = tuning["near_tie"];
  const int sweeps = tuning["move_sweeps"];
  const auto improve = [&](const coco::Labels& cut) { return separation.improve(cut, sweeps); };
  const std::vector<coco::Labels> starts = as_labels(asked);
  std::vector<coco::Scored> found(starts.size());
  const coco::Index work = 20 * coco::length(graph) * coco::length(starts);
  const coco::Index nodes = points.nrow();
  const coco::Runtime lent = as_runtime(runtime);
  lent.in_batches(coco::length(starts), 32, work, [&](coco::Index i) {
    found[i] = with_gaps(coco::length(starts[i]) == nodes
                             ? separation.improve(starts[i], 0)
                             : coco::best_cut(improve, tree, starts[i][0] + 1, shares, margin));
  });
  Rcpp::List levels(found.size());
  for (R_xlen_t i = 0; i < levels.size(); ++i) {
    levels[i] = Rcpp::List::create(
        Rcpp::Named("labels") = wrap_labels(found[i].labels), Rcpp::Named("score") = found[i].score,
        Rcpp::Named("explained") = found[i].explained, Rcpp::Named("gaps") = found[i].gaps,
        Rcpp::Named("dips") = found[i].dips);
  }
  return levels;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_cut_tree(SEXP merge, int count) {
  return wrap_labels(coco::cut_tree(as_tree(merge), count));
}

// The leading share of each of `draws`, where draw 0 is the data. `table` is from
// noise_residuals().
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_sign_flips(const Rcpp::List& table, SEXP labels, double farthest,
                                   const std::vector<int>& draws, const Rcpp::List& runtime) {
  coco::NoiseTable residuals{as_matrix(table["cells"]),
                             as_matrix(table["slopes"]),
                             Rcpp::as<bool>(table["is_centred"]),
                             {},
                             as_mode_labels(table["variables"])};
  for (const Rcpp::List design : Rcpp::List(table["designs"])) {
    residuals.designs.push_back({Rcpp::as<int>(design["inner"]), as_matrix(design["basis"])});
  }
  const coco::SignFlips flips(residuals, as_mode_labels(labels), farthest);
  std::vector<double> shares(draws.size());
  const coco::Runtime lent = as_runtime(runtime);
  lent.for_each(coco::length(draws), 20 * residuals.cells.size(), [&](coco::Index i) {
    shares[i] = flips.leading_share(draws[i], lent.vector_bytes);
  });
  return shares;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_best_runs(const Rcpp::NumericMatrix& sums, const std::vector<double>& sizes,
                         int most, const Rcpp::List& runtime) {
  return wrap_labels(coco::best_runs(as_matrix(sums), sizes, most, as_runtime(runtime)));
}
