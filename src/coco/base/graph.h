// Weighted graphs on the slices of one mode, and their connected components.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "coco/base/tensor.h"

namespace coco {

struct Edge {
  int i;
  int j;
  double weight;
};
using Graph = std::vector<Edge>;

// One cluster per slice, numbered from 0 with none skipped.
using Labels = std::vector<int>;

Labels singletons(Index slices);
int cluster_count(const Labels& labels);

// Renumbers in order of first appearance, closing any gaps.
Labels canonical(const Labels& labels);

// The same edges by their first end, and then by their second. Takes linear time.
Graph sorted_by_ends(Graph graph, Index slices);

// The graph between clusters: edges inside one vanish, and parallel edges add their weights.
Graph contract(const Graph& graph, const Labels& labels);

// The same edges in the order of a breadth-first walk, so that those of one slice lie close.
Graph in_walking_order(const Graph& graph, Index slices);

class DisjointSets {
 public:
  explicit DisjointSets(Index size) : parent_(singletons(size)) {}

  int find(int i) {
    while (parent_[i] != i) {
      parent_[i] = parent_[parent_[i]];
      i = parent_[i];
    }
    return i;
  }

  // False if they were joined already. The set's root becomes its first member.
  bool join(int i, int j);

  Labels labels();

 private:
  std::vector<int> parent_;
};

}  // namespace coco
