// Nearest neighbours through a k-d tree, in memory linear in the number of points.
#pragma once

#include <vector>

#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

struct Points {
  Index count = 0;
  Index dimension = 0;
  std::vector<double> values;  // Point after point.

  const double* operator[](Index i) const { return values.data() + i * dimension; }
};

struct Neighbour {
  double distance;
  int point;
};

// A search of the tree stops after kBudget distances, so it is exact for up to that many points,
// nearly always exact in a few dimensions, and never quadratic.
class NeighbourSearch {
 public:
  static constexpr Index kBudget = 4000;

  // `points` must outlive this.
  explicit NeighbourSearch(const Points& points);

  // Per point, its `count` nearest others, nearest first.
  std::vector<std::vector<Neighbour>> nearest(Index count, const Runtime& runtime) const;

  // The same for each of some `other` points.
  std::vector<std::vector<Neighbour>> nearest_to(const Points& others, Index count,
                                                 const Runtime& runtime) const;

  // The shortest edges that connect `components`, with their lengths as weights (Boruvka). No more
  // than kBudget points of a component look for one.
  Graph bridges(DisjointSets components, const Runtime& runtime) const;

 private:
  struct Node {
    int begin = 0;
    int end = 0;
    int low = -1;  // Children; none at a leaf.
    int high = -1;
    Index axis = 0;
    double cut = 0;
  };
  struct Query;

  int build(int begin, int end);
  void search(int node, Query& query) const;
  void measure(int point, Query& query) const;

  const Points* points_;
  std::vector<int> order_;
  std::vector<Node> nodes_;
};

}  // namespace coco
