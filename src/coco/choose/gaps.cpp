// Counts slices near the centres and between them.
#include "coco/choose/gaps.h"

#include <array>
#include <cmath>
#include <functional>
#include <set>

#include "coco/base/partition.h"

namespace coco {
namespace {

// How far a window reaches from its centre, as a share of the way to the other. The middle is what
// lies twice as far from both. Narrow windows let a few slices show a wide gap.
constexpr std::array<double, 3> kReaches{1. / 6, 1. / 12, 1. / 24};

// Per reach.
struct Tally {
  Eigen::Array3d end = Eigen::Array3d::Zero();
  Eigen::Array3d middle = Eigen::Array3d::Zero();
  std::vector<double> places;  // Of the members, from 0 at their centre to 1 at the other.
};

Tally tally_members(const Eigen::MatrixXd& points, const std::vector<int>& members,
                    const Eigen::VectorXd& centre, const Eigen::VectorXd& other, double blur) {
  const auto rest = static_cast<double>(members.size()) - 1;
  const Eigen::VectorXd line = other - centre;
  Tally tally;
  for (const int i : members) {
    const double along = (points.col(i) - centre).dot(line);
    const double square = (points.col(i) - centre).squaredNorm();
    const double length = line.squaredNorm() + (2 * along + square / rest) / rest;
    if (!(length > 0)) continue;
    const double place = (1 + 1 / rest) * (along + square / rest) / length;
    tally.places.push_back(place);
    const double width = std::max(blur / std::sqrt(length), 1e-9);
    const auto below = [&](double limit) {
      return std::clamp((limit - place) / width + 0.5, 0.0, 1.0);
    };
    for (Index r = 0; r < 3; ++r) {
      tally.end[r] += below(kReaches[r]) - below(-kReaches[r]);
      tally.middle[r] += below(1 - 2 * kReaches[r]) - below(2 * kReaches[r]);
    }
  }
  return tally;
}

// Minus the log of the chance that evenly scattered slices leave so wide a margin between two
// clusters, given how closely they lie on either side of it.
double margin_surprise(std::vector<double> one, std::vector<double> two, Index most) {
  const Index side = std::min({length(one), length(two), most});
  if (side < 2) return 0;
  double margin = 1;
  double spread = 1e-9;
  for (auto* places : {&one, &two}) {
    const auto last = places->begin() + std::min(length(*places), most);
    std::partial_sort(places->begin(), last, places->end(), std::greater<>());
    margin -= places->front();
    spread += places->front() - *(last - 1);
  }
  return static_cast<double>(2 * side - 2) * std::log1p(std::max(margin, 0.0) / spread);
}

// The signed root of the binomial deviance.
double deviate(double end, double middle, double end_share) {
  const auto term = [total = end + middle](double count, double share) {
    return count > 0 ? 2 * count * std::log(count / (total * share)) : 0;
  };
  const double root = std::sqrt(std::max(term(end, end_share) + term(middle, 1 - end_share), 0.0));
  return end > (end + middle) * end_share ? root : -root;
}

// How far a typical point lies from its third neighbour.
double spacing(const Eigen::MatrixXd& points, const Graph& neighbours) {
  std::vector<std::array<double, 3>> nearest(points.cols(), {HUGE_VAL, HUGE_VAL, HUGE_VAL});
  for (const Edge& edge : neighbours) {
    const double square = (points.col(edge.i) - points.col(edge.j)).squaredNorm();
    for (const int end : {edge.i, edge.j}) {
      double left = square;
      for (double& kept : nearest[end]) {
        if (left < kept) std::swap(left, kept);
      }
    }
  }
  const auto median = nearest.begin() + points.cols() / 2;
  std::nth_element(nearest.begin(), median, nearest.end(),
                   [](const auto& a, const auto& b) { return a[2] < b[2]; });
  return std::sqrt((*median)[2]);
}

}  // namespace

// The more axes, the less a cut gains on any one line by passing between neighbours.
Gaps::Gaps(Eigen::MatrixXd points, std::vector<int> owners, const Eigen::MatrixXd& nodes,
           const Graph& neighbours, const Settings& settings)
    : points_(std::move(points)),
      owners_(std::move(owners)),
      settings_(settings),
      blur_(settings.blur * spacing(nodes, neighbours) / static_cast<double>(nodes.rows())) {}

Gaps::Evidence Gaps::evidence(const Labels& labels) const {
  std::vector<std::vector<int>> members(cluster_count(labels));
  for (int i = 0; i < length(owners_); ++i) members[labels[owners_[i]]].push_back(i);
  // A lone slice has no centre without itself.
  members.erase(std::remove_if(members.begin(), members.end(),
                               [](const auto& own) { return own.size() < 2; }),
                members.end());
  if (members.size() < 2) return {};
  Eigen::MatrixXd centres = Eigen::MatrixXd::Zero(points_.rows(), length(members));
  for (Index a = 0; a < centres.cols(); ++a) {
    for (const int i : members[a]) centres.col(a) += points_.col(i);
    centres.col(a) /= static_cast<double>(members[a].size());
  }
  std::set<std::pair<Index, Index>> pairs;
  for (Index a = 0; a < centres.cols(); ++a) {
    Eigen::RowVectorXd squares = (centres.colwise() - centres.col(a)).colwise().squaredNorm();
    squares[a] = HUGE_VAL;
    Index b = 0;
    squares.minCoeff(&b);
    pairs.insert(std::minmax(a, b));
  }
  Tally all;
  double weakest = HUGE_VAL;
  for (const auto& [a, b] : pairs) {
    const Tally one = tally_members(points_, members[a], centres.col(a), centres.col(b), blur_);
    const Tally two = tally_members(points_, members[b], centres.col(b), centres.col(a), blur_);
    all.end += one.end.min(two.end);
    all.middle += one.middle + two.middle;
    // The smaller cluster could have been found in about so many places.
    const Index places = points_.cols() / std::min({length(members[a]), length(members[b]),
                                                    settings_.margin_slices / 2});
    weakest = std::min(weakest, margin_surprise(one.places, two.places, settings_.margin_slices) -
                                    std::log(places));
  }
  double most = -HUGE_VAL;
  for (Index r = 0; r < 3; ++r) {
    const double width = 2 * kReaches[r];
    most = std::max(most, deviate(all.end[r], all.middle[r], width / (1 - width)));
  }
  // Every margin counts as the weakest.
  return {most, weakest > 0 ? std::sqrt(settings_.margin_weight *
                                        static_cast<double>(pairs.size()) * weakest)
                            : most};
}

}  // namespace coco
