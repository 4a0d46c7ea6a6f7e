// Most slices fuse within a small factor of gamma, and plateaus of several decades follow. So the
// stride grows on a plateau, and a long one that leaves the plateau is taken again in short ones.
#include "coco/solve/levels.h"

#include "coco/solve/path.h"

namespace coco {

std::vector<Level> fusion_levels(const TensorView& points, const std::vector<double>& sizes,
                                 const Graph& graph, Index fewest, const Pace& pace,
                                 const Runtime& runtime) {
  const Settings settings{pace.tol, pace.max_iter};
  const Index slices = points.shape[0];
  const Sizes repeats{sizes, std::vector<double>(points.shape[1], 1)};
  const Cells cells = outer_product(repeats, -1);
  Path path(Problem::of_blocks(points, {points.shape, cells.data()}, 0, repeats, {graph, {}}),
            settings);
  const auto solve = [&](double gamma) {
    return path.attempt(gamma, settings.tol, runtime).partition[0];
  };

  // A solve is dear while many slices are apart, and those levels matter least. So a long mode
  // starts well into its fusions, and takes long strides down to this many clusters.
  const Index many = std::max<Index>(slices / 4, 100);
  double gamma = (slices > 2 * many ? 2.6 : 0.4) * path.whole().fusion_scale(runtime);
  Labels labels = solve(gamma);
  for (int retreat = 0; retreat < 9 && 5 * cluster_count(labels) < std::min(5 * many, 4 * slices);
       ++retreat) {
    labels = solve(gamma /= 2.56);
  }
  std::vector<Level> levels{{labels, gamma, gamma}};
  int clusters = cluster_count(labels);
  path.accept(runtime);
  const auto shortest = [&] { return clusters > many ? pace.long_stride : pace.short_stride; };
  for (double stride = shortest(); !path.is_exhausted() && gamma > 0 && gamma < 1e250;) {
    labels = solve(gamma * stride);
    while (cluster_count(labels) < clusters && stride > shortest()) {
      stride = std::max(std::sqrt(stride), shortest());
      labels = solve(gamma * stride);
    }
    path.accept(runtime);
    gamma *= stride;
    if (cluster_count(labels) == clusters) {
      levels.back().last = gamma;
      stride = std::min(stride * stride, 1e10);
      continue;
    }
    levels.push_back({labels, gamma, gamma});
    clusters = cluster_count(labels);
    if (clusters <= fewest) break;
    stride = shortest();
  }
  return levels;
}

}  // namespace coco
