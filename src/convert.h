// Arrays and run-time settings between R and the core.
#pragma once

#include <Rcpp/Lightest>
#include <chrono>

#include "coco/base/runtime.h"
#include "coco/base/tensor.h"

// `x` must outlive the view.
inline coco::TensorView as_view(const Rcpp::NumericVector& x) {
  const Rcpp::IntegerVector dims = x.attr("dim");
  return {coco::Shape(dims.begin(), dims.end()), x.begin()};
}

template <class Cells>
Rcpp::NumericVector as_array(const Cells& cells, const coco::Shape& shape) {
  Rcpp::NumericVector out(cells.begin(), cells.end());
  out.attr("dim") = Rcpp::IntegerVector(shape.begin(), shape.end());
  return out;
}

// `runtime` comes from new_runtime() in R. Ten times a second, polling checks for an interrupt and
// calls its `tick`.
inline coco::Runtime as_runtime(const Rcpp::List& runtime) {
  using Clock = std::chrono::steady_clock;
  const Rcpp::Function tick = runtime["tick"];
  const auto poll = [tick, last = Clock::now()]() mutable {
    if (Clock::now() - last < std::chrono::milliseconds(100)) return;
    Rcpp::checkUserInterrupt();
    tick();
    last = Clock::now();
  };
  return {Rcpp::as<int>(runtime["threads"]), poll, Rcpp::as<int>(runtime["vector_bytes"])};
}
