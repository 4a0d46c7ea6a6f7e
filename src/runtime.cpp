// Glue: what this processor can do. The threads are not OpenMP's, but keep within its limits.
#include <Rcpp/Lightest>
#include <thread>

#include "coco/base/simd.h"

#ifdef _OPENMP
#include <omp.h>
#endif

// [[Rcpp::export(rng = false)]]
int cpp_available_threads() {
#ifdef _OPENMP
  return std::min(omp_get_num_procs(), omp_get_thread_limit());
#else
  return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1);
#endif
}

// What OpenMP would use unasked, which omp_set_num_threads() changes.
// [[Rcpp::export(rng = false)]]
int cpp_openmp_threads() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return cpp_available_threads();
#endif
}

// [[Rcpp::export(rng = false)]]
int cpp_widest_vector() { return coco::widest_vector(); }

// Raises the limit at which R next collects its garbage. The bytes are never touched.
// [[Rcpp::export(rng = false)]]
void cpp_make_room(double bytes) { Rf_allocVector(RAWSXP, static_cast<R_xlen_t>(bytes)); }
