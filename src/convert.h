// Arrays and run-time settings between R and the core.
#pragma once

#include <Rcpp/Lightest>
// Older releases of Rcpp leave this out of the header above.
#include <Rcpp/unwindProtect.h>

#include <chrono>

#include "coco/base/entries.h"
#include "coco/base/runtime.h"
#include "coco/base/tensor.h"

// `x` must outlive the view.
inline coco::TensorView as_view(const Rcpp::NumericVector& x) {
  const Rcpp::IntegerVector dims = x.attr("dim");
  return {coco::Shape(dims.begin(), dims.end()), x.begin()};
}

// `x` is a list of `shape`, `index` and `values`, and must outlive the result.
inline coco::Entries as_entries(const Rcpp::List& x) {
  const Rcpp::IntegerVector shape = x["shape"];
  SEXP index = x["index"];
  SEXP values = x["values"];
  return {coco::Shape(shape.begin(), shape.end()), Rf_xlength(values), INTEGER(index),
          REAL(values)};
}

template <class Cells>
Rcpp::NumericVector as_array(const Cells& cells, const coco::Shape& shape) {
  Rcpp::NumericVector out(cells.begin(), cells.end());
  out.attr("dim") = Rcpp::IntegerVector(shape.begin(), shape.end());
  return out;
}

inline Rcpp::List wrap_blocks(const coco::BlockSums& blocks, const coco::Shape& shape) {
  return Rcpp::List::create(Rcpp::Named("sums") = as_array(blocks.sums, shape),
                            Rcpp::Named("counts") = as_array(blocks.counts, shape));
}

// Lets R raise an interrupt, or the error of setTimeLimit(), and unwinds the C++ stack on the way.
// Rcpp::checkUserInterrupt() would report both as an interrupt.
inline void check_interrupt() {
  Rcpp::unwindProtect([] {
    R_CheckUserInterrupt();
    return R_NilValue;
  });
}

// `runtime` comes from new_runtime() in R. Ten times a second, polling checks for an interrupt and
// calls its `tick`.
inline coco::Runtime as_runtime(const Rcpp::List& runtime) {
  using Clock = std::chrono::steady_clock;
  const Rcpp::Function tick = runtime["tick"];
  const auto poll = [tick, last = Clock::now()]() mutable {
    if (Clock::now() - last < std::chrono::milliseconds(100)) return;
    check_interrupt();
    tick();
    last = Clock::now();
  };
  return {Rcpp::as<int>(runtime["threads"]), poll, Rcpp::as<int>(runtime["vector_bytes"])};
}
