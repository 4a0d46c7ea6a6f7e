// The test for gaps between clusters.
#pragma once

#include <Eigen/Core>

#include "coco/base/graph.h"

namespace coco {

// Along the line from each cluster's centre to the nearest other centre, a cloud without gaps is at
// least as dense midway as at the thinner end. Counting shows that where slices are many. Where
// they are few, the width of an empty margin says more.
class Gaps {
 public:
  struct Settings {
    double blur = 0;
    Index margin_slices = 0;  // So many on either side of a margin are compared with it.
    double margin_weight = 0;
  };

  struct Evidence {
    double counted = 0;
    double margins = 0;
  };

  // `points` has a column for each slice that is counted, and `owners` its node in `neighbours`,
  // the graph of the columns of `nodes`.
  Gaps(Eigen::MatrixXd points, std::vector<int> owners, const Eigen::MatrixXd& nodes,
       const Graph& neighbours, const Settings& settings);

  // How far the slices fall short of that, as a normal deviate, given the `labels` of the nodes. A
  // slice is placed by centres that leave it out.
  Evidence evidence(const Labels& labels) const;

 private:
  Eigen::MatrixXd points_;
  std::vector<int> owners_;
  Settings settings_;
  double blur_;  // Any cloud has chance gaps of this width, and cuts seek them out.
};

}  // namespace coco
