// The memory traffic of the pass over the dual variables, beside that of a plain stream.
// [[Rcpp::plugins(cpp17, openmp)]]
#include <Rcpp.h>
#include <coco/solve/duals.h>
#include <convert.h>
#include <convert_graphs.h>

#include <chrono>

namespace {

template <class Pass>
double fastest_seconds(const Pass& pass) {
  double fastest = HUGE_VAL;
  for (int run = 0; run < 10; ++run) {
    const auto start = std::chrono::steady_clock::now();
    pass();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    fastest = std::min(fastest, taken.count());
  }
  return fastest;
}

// a += 2 b, in place as the dual step is: two reads and one write per number.
double triad_rate(coco::Index size, const coco::Runtime& runtime) {
  coco::Buffer<float> a(size, 1);
  const coco::Buffer<float> b(size, 1);
  const coco::Index share = size / runtime.threads / 16 * 16;
  const double seconds = fastest_seconds([&] {
    runtime.for_each(runtime.threads, size, [&](coco::Index part) {
      float* to = &a[part * share];
      const float* from = &b[part * share];
      coco::vectorised<float>(runtime.vector_bytes, [=](auto lanes) COCO_INLINE {
        using P = coco::Packet<float, lanes>;
        for (coco::Index i = 0; i < share; i += lanes) P::at(to + i) += 2 * P::at(from + i);
      });
    });
  });
  return 3.0 * sizeof(float) * static_cast<double>(size) / seconds;
}

}  // namespace

// Bytes per second. A pass reads and writes the iterate and its short change. For each mode it also
// copies the array out and back, which moves five numbers per cell. The slices that the edges visit
// are not counted. No edge meets its bound here.
// [[Rcpp::export]]
Rcpp::NumericVector dual_pass_rates(const Rcpp::NumericVector& x, const Rcpp::List& graphs,
                                    int threads) {
  const coco::Runtime runtime{threads, [] {}, coco::widest_vector()};
  const coco::Problem problem =
      coco::Problem::whole(as_view(x), as_graphs(graphs), HUGE_VAL, runtime);
  coco::Primal<float> primal{{x.begin(), x.end()}, {x.begin(), x.end()}, {}};
  std::vector<coco::Duals<float>> duals;
  coco::Index size = 0;
  for (coco::Index d = 0; d < problem.order(); ++d) {
    const coco::Index edges = coco::length(problem.graphs[d]);
    duals.emplace_back(problem, d, std::vector<double>(edges, 0.01), runtime);
    duals.back().rescale(1, 1e12);
    size += edges * coco::Unfolding(problem.shape, d).columns();
  }
  const double seconds = fastest_seconds([&] {
    for (coco::Duals<float>& mode : duals) mode.step_in_turn(primal, 0.5, 0.1, nullptr, runtime);
  });
  const auto rate = [&](coco::Index numbers) {
    return static_cast<double>(numbers * sizeof(float)) / seconds;
  };
  return Rcpp::NumericVector::create(
      Rcpp::Named("dual pass") = rate(3 * size + 5 * problem.order() * x.size()),
      Rcpp::Named("duals alone") = rate(3 * size),
      Rcpp::Named("triad") = triad_rate(size, runtime));
}
