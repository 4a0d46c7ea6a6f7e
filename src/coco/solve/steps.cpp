// Step sizes for one edge at a time, and for all at once.
#include "coco/solve/steps.h"

#include <cmath>

namespace coco {
namespace {

// The largest eigenvalue of the Laplacian, relative to `sizes`. Power iteration errs low, hence the
// margin.
double spectral_radius(const Graph& graph, const std::vector<double>& sizes) {
  constexpr int kSweeps = 20;
  constexpr double kMargin = 1.05;
  std::vector<double> vector(sizes.size());
  std::vector<double> image(sizes.size());
  for (Index i = 0; i < length(sizes); ++i) {
    const auto position = static_cast<double>(i + 1);
    vector[i] = (std::fmod(0.7548776662 * position * position, 1.0) - 0.5) / std::sqrt(sizes[i]);
  }
  double norm = 0;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    std::fill(image.begin(), image.end(), 0.0);
    for (Index e = 0; e < length(graph); ++e) {
      const double pull = vector[graph[e].i] - vector[graph[e].j];
      image[graph[e].i] += pull;
      image[graph[e].j] -= pull;
    }
    norm = 0;
    for (Index i = 0; i < length(sizes); ++i) norm += image[i] * image[i] / sizes[i];
    norm = std::sqrt(norm);
    for (Index i = 0; i < length(sizes); ++i) vector[i] = image[i] / (sizes[i] * norm);
  }
  return kMargin * norm;
}

// No less than that, by Gershgorin's theorem.
double degree_bound(const Graph& graph, const std::vector<double>& sizes) {
  std::vector<double> load(sizes.size());
  for (const Edge& edge : graph) {
    load[edge.i] += 1 / sizes[edge.i];
    load[edge.j] += 1 / sizes[edge.j];
  }
  double bound = 0;
  for (const Edge& edge : graph) bound = std::max(bound, load[edge.i] + load[edge.j]);
  return bound;
}

}  // namespace

std::vector<std::vector<double>> exact_steps(const Problem& problem) {
  std::vector<std::vector<double>> steps(problem.order());
  for (Index d = 0; d < problem.order(); ++d) {
    const std::vector<double>& sizes = problem.sizes[d];
    steps[d].reserve(problem.graphs[d].size());
    for (const Edge& edge : problem.graphs[d]) {
      steps[d].push_back(sizes[edge.i] * sizes[edge.j] / (sizes[edge.i] + sizes[edge.j]));
    }
  }
  return steps;
}

std::vector<std::vector<double>> common_steps(const Problem& problem) {
  double total = 0;
  for (const int d : problem.heaviest_first()) {
    // Half the bound is reached by some edge alone. The test is false for NaN too.
    const double bound = degree_bound(problem.graphs[d], problem.sizes[d]);
    const double estimate = spectral_radius(problem.graphs[d], problem.sizes[d]);
    total += estimate > bound / 2 && estimate < bound ? estimate : bound;
  }
  std::vector<std::vector<double>> steps(problem.order());
  for (Index d = 0; d < problem.order(); ++d) steps[d].assign(problem.graphs[d].size(), 1 / total);
  return steps;
}

}  // namespace coco
