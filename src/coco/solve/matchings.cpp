// Greedy colouring of the edges.
#include "coco/solve/matchings.h"

#include <array>
#include <cstdint>

namespace coco {
namespace {

constexpr Index kWindow = 16384;

// Window after window, sorts the edges by colour. Each takes the first that both its ends have
// free, or else the last.
Graph by_colour(const Graph& graph, Index slices) {
  constexpr unsigned kLast = 63;
  Graph sorted(graph.size());
  std::vector<std::uint64_t> taken(slices);
  std::vector<int> colours(std::min(kWindow, length(graph)));
  for (Index first = 0; first < length(graph); first += kWindow) {
    const Edge* edges = &graph[first];
    const Index count = std::min(kWindow, length(graph) - first);
    std::array<Index, kLast + 2> next = {first};
    for (Index e = 0; e < count; ++e) {
      const std::uint64_t open = ~(taken[edges[e].i] | taken[edges[e].j]);
      colours[e] = __builtin_ctzll(open | std::uint64_t{1} << kLast);
      for (const int end : {edges[e].i, edges[e].j}) taken[end] |= std::uint64_t{1} << colours[e];
      ++next[colours[e] + 1];
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (Index e = 0; e < count; ++e) {
      sorted[next[colours[e]]++] = edges[e];
      taken[edges[e].i] = taken[edges[e].j] = 0;
    }
  }
  return sorted;
}

}  // namespace

Graph in_matchings(const Graph& graph, Index slices) {
  if (length(graph) <= kWindow) return by_colour(graph, slices);
  return by_colour(in_walking_order(graph, slices), slices);
}

Matchings::Matchings(const Graph& graph, Index slices) : runs_{{0, 0}} {
  std::vector<Index> last_run(slices);  // Counted from 1.
  for (Index e = 0; e < length(graph); ++e) {
    const Edge& edge = graph[e];
    if (std::max(last_run[edge.i], last_run[edge.j]) == length(runs_)) runs_.push_back({e, e});
    last_run[edge.i] = last_run[edge.j] = length(runs_);
    ++runs_.back().end;
  }
}

const std::vector<Run>& Matchings::shuffled() {
  constexpr std::size_t kGroup = 16;
  for (std::size_t r = 0; r < runs_.size(); ++r) {
    std::swap(runs_[r], runs_[r - generator_() % (r % kGroup + 1)]);
  }
  return runs_;
}

}  // namespace coco
