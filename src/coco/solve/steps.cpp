// Step sizes from the spectral radius of each graph.
#include "coco/solve/steps.h"

#include <cmath>

namespace coco {
namespace {

// The largest eigenvalue of the Laplacian with edge weights `steps`, relative to `sizes`. Power
// iteration errs low, hence the margin; projected gradient survives a third more than that.
double spectral_radius(const Graph& graph, const std::vector<double>& steps,
                       const std::vector<double>& sizes) {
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
      const double pull = steps[e] * (vector[graph[e].i] - vector[graph[e].j]);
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

// Steps with a spectral radius of at most 1, by Gershgorin's theorem.
std::vector<double> degree_steps(const Graph& graph, const std::vector<double>& sizes) {
  std::vector<double> load(sizes.size());
  for (const Edge& edge : graph) {
    load[edge.i] += 1 / sizes[edge.i];
    load[edge.j] += 1 / sizes[edge.j];
  }
  std::vector<double> steps;
  for (const Edge& edge : graph) steps.push_back(1 / (load[edge.i] + load[edge.j]));
  return steps;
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

std::vector<std::vector<double>> joint_steps(const Problem& problem, bool per_edge) {
  std::vector<std::vector<double>> steps(problem.order());
  double total = 0;
  for (Index d = 0; d < problem.order(); ++d) {
    const Graph& graph = problem.graphs[d];
    if (graph.empty()) continue;
    steps[d] = degree_steps(graph, problem.sizes[d]);
    if (!per_edge)
      steps[d].assign(graph.size(), *std::min_element(steps[d].begin(), steps[d].end()));
    // Half the bound is reached by some edge alone. The test is false for NaN too.
    const double estimate = spectral_radius(graph, steps[d], problem.sizes[d]);
    const double radius = estimate > 0.5 && estimate < 1 ? estimate : 1;
    if (per_edge) {
      total += radius;
    } else {
      total += radius / steps[d][0];
      steps[d].assign(graph.size(), 1);
    }
  }
  for (std::vector<double>& mode : steps) {
    for (double& step : mode) step /= total;
  }
  return steps;
}

}  // namespace coco
