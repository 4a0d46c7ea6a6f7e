// Glue: what this build and this processor can do.
#include <Rcpp/Lightest>

#include "coco/base/simd.h"

#ifdef _OPENMP
#include <omp.h>
#endif

// [[Rcpp::export(rng = false)]]
int cpp_available_threads() {
#ifdef _OPENMP
  return std::min(omp_get_num_procs(), omp_get_thread_limit());
#else
  return 1;
#endif
}

// What OpenMP would use unasked, which omp_set_num_threads() changes.
// [[Rcpp::export(rng = false)]]
int cpp_openmp_threads() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

// [[Rcpp::export(rng = false)]]
int cpp_widest_vector() { return coco::widest_vector(); }
