// A matching is a set of edges that share no slice. Their steps do not affect each other.
#pragma once

#include <random>
#include <vector>

#include "coco/base/graph.h"

namespace coco {

// The same edges, ordered so that long runs of them are matchings. In a large graph, neighbouring
// runs keep to one region, whose slices fit the cache.
Graph in_matchings(const Graph& graph, Index slices);

struct Run {
  Index begin;
  Index end;
};

// The edges of a graph, cut into the fewest runs that are matchings.
class Matchings {
 public:
  Matchings(const Graph& graph, Index slices);

  // All runs, in a fresh order in which none lies far from its place. Under momentum, any fixed or
  // periodic order lets some errors grow.
  const std::vector<Run>& shuffled();

 private:
  std::vector<Run> runs_;
  std::minstd_rand generator_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): results must be repeatable.
};

}  // namespace coco
