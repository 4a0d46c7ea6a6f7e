// A normal mixture whose clusters may have a spread beyond the noise.
#pragma once

#include <Eigen/Core>

#include "coco/base/graph.h"

namespace coco {

struct SpreadModel {
  Labels likeliest;     // Each point's cluster.
  Index axes = 0;       // Of more variance than the noise.
  double deviance = 0;  // Up to a constant.
};

// The mixture at the means of the clusters, with the variance of the noise, 1. Axes of larger
// variance are added where they save more deviance than their `cost`: first those that all clusters
// share, then their own. `points` has a row per slice.
SpreadModel spread_model(const Eigen::MatrixXd& points, const Labels& labels, double cost);

}  // namespace coco
