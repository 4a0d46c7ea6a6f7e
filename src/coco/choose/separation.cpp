// The separation score, and the moves that raise it.
#include "coco/choose/separation.h"

#include <Eigen/Core>
#include <cmath>
#include <numeric>
#include <utility>

#include "coco/base/sort.h"

namespace coco {

// Running sums over the members of each cluster.
class Separation::Clusters {
 public:
  Clusters(const Separation& owner, const Labels& labels)
      : owner_(&owner),
        sizes_(cluster_count(labels)),
        volumes_(sizes_.size()),
        sums_(Eigen::MatrixXd::Zero(owner.dimension_, length(sizes_))) {
    for (Index i = 0; i < length(labels); ++i) {
      if (labels[i] != kStray) add(i, labels[i], 1);
    }
  }

  double size(int cluster) const { return sizes_[cluster]; }

  void add(Index slice, int cluster, double sign) {
    sizes_[cluster] += sign;
    volumes_[cluster] += sign * owner_->degrees_[slice];
    sums_.col(cluster) += sign * point(slice);
  }

  // What `slice` adds to the score in `cluster`, or would if it is no member, up to a constant.
  double gain(Index slice, int cluster, double linked, bool is_member) const {
    const double square = (sizes_[cluster] * point(slice) - sums_.col(cluster)).squaredNorm();
    const double degree = owner_->degrees_[slice];
    const double others = sizes_[cluster] - (is_member ? 1 : 0);
    const double crowding = 2 * degree * (volumes_[cluster] - (is_member ? degree : 0));
    return 2 * linked - owner_->shape_weight_ * square / (others * (others + 1)) -
           owner_->balance_weight_ * crowding;
  }

  double explained() const {
    double total = 0;
    for (Index k = 0; k < sums_.cols(); ++k) total += sums_.col(k).squaredNorm() / sizes_[k];
    return total;
  }

  // A slice's own centroid is taken without it, and a cluster of one counts as zero.
  double silhouette(const Labels& labels) const {
    const Eigen::Map<const Eigen::MatrixXd> points(owner_->points_.data(), owner_->dimension_,
                                                   length(labels));
    Eigen::MatrixXd centres = sums_;
    for (Index k = 0; k < centres.cols(); ++k) centres.col(k) /= sizes_[k];
    Eigen::MatrixXd squares = -2 * centres.transpose() * points;
    squares.colwise() += centres.colwise().squaredNorm().transpose().eval();
    double total = 0;
    for (Index i = 0; i < points.cols() && centres.cols() > 1; ++i) {
      const double size = sizes_[labels[i]];
      if (size == 1) continue;
      const auto distance = [norm = points.col(i).squaredNorm()](double square) {
        return std::sqrt(std::max(square + norm, 0.0));
      };
      const double own =
          distance(std::exchange(squares(labels[i], i), HUGE_VAL)) * size / (size - 1);
      const double other = distance(squares.col(i).minCoeff());
      if (own + other > 0) total += (other - own) / std::max(own, other);
    }
    return total / static_cast<double>(points.cols());
  }

  double imbalance() const {
    return std::inner_product(volumes_.begin(), volumes_.end(), volumes_.begin(), 0.0) -
           1 / static_cast<double>(volumes_.size());
  }

 private:
  Eigen::Map<const Eigen::VectorXd> point(Index slice) const {
    return {owner_->point(slice), owner_->dimension_};
  }

  const Separation* owner_;
  std::vector<double> sizes_;
  std::vector<double> volumes_;
  Eigen::MatrixXd sums_;  // A column per cluster.
};

Separation::Separation(const TensorView& points, const Graph& graph, double shape_weight,
                       double balance_weight)
    : shape_weight_(shape_weight),
      balance_weight_(balance_weight),
      dimension_(points.shape[1]),
      points_(points.size()),
      degrees_(points.shape[0]),
      neighbours_(2 * graph.size()),
      weights_(2 * graph.size()) {
  const Index slices = points.shape[0];
  std::vector<double> squares(slices);
  for (Index c = 0; c < dimension_; ++c) {
    const double* column = points.cells + c * slices;
    const double mean = std::accumulate(column, column + slices, 0.0) / static_cast<double>(slices);
    for (Index i = 0; i < slices; ++i) {
      points_[i * dimension_ + c] = column[i] - mean;
      squares[i] += (column[i] - mean) * (column[i] - mean);
    }
  }
  const double norm = std::sqrt(std::accumulate(squares.begin(), squares.end(), 0.0));
  for (double& value : points_) value = norm > 0 ? value / norm : 0;
  order_ = order_by(slices, [&](int slice) { return squares[slice]; });

  double total = 0;
  std::vector<Index> next(slices);  // First each slice's number of links, then its next free one.
  for (const Edge& edge : graph) {
    total += 2 * edge.weight;
    ++next[edge.i];
    ++next[edge.j];
  }
  first_link_.push_back(0);
  for (const int i : order_) {
    first_link_.push_back(first_link_.back() + std::exchange(next[i], first_link_.back()));
  }
  for (const Edge& edge : graph) {
    for (const auto& [from, to] : {std::pair(edge.i, edge.j), std::pair(edge.j, edge.i)}) {
      neighbours_[next[from]] = to;
      weights_[next[from]++] = edge.weight / total;
      degrees_[from] += edge.weight / total;
    }
  }
}

bool Separation::is_inside(Index rank, const Labels& labels) const {
  const int own = labels[order_[rank]];
  return std::all_of(neighbours_.begin() + first_link_[rank],
                     neighbours_.begin() + first_link_[rank + 1],
                     [&](int other) { return labels[other] == own || labels[other] == kStray; });
}

Scored Separation::score(Labels labels) const {
  const Clusters clusters(*this, labels);
  double inside = 1;
  for (Index rank = 0; rank < length(order_); ++rank) {
    const int i = order_[rank];
    double leaving = 0;
    for (Index link = first_link_[rank]; link < first_link_[rank + 1]; ++link) {
      leaving += static_cast<double>(labels[neighbours_[link]] != labels[i]) * weights_[link];
    }
    inside -= leaving;
  }
  const double explained = clusters.explained();
  const double shape = explained + clusters.silhouette(labels);
  return {std::move(labels), explained,
          inside + shape_weight_ * shape - balance_weight_ * clusters.imbalance()};
}

Scored Separation::improve(Labels labels, int sweeps) const {
  constexpr double kLeastGain = 1e-12;
  constexpr double kBridgeShare = 1e-3;
  Clusters clusters(*this, labels);
  std::vector<double> linked(cluster_count(labels));
  std::vector<int> near;
  // A slice is looked at again only once a neighbour has moved.
  std::vector<char> stale(labels.size(), 1);
  bool moved = true;
  for (int sweep = 0; moved; ++sweep) {
    moved = false;
    for (Index rank = 0; rank < length(order_); ++rank) {
      const int i = order_[rank];
      const int own = labels[i];
      if (stale[i] == 0) continue;
      stale[i] = 0;
      if (own != kStray && (sweep >= sweeps || clusters.size(own) == 1)) continue;
      if (own != kStray && is_inside(rank, labels)) continue;
      near.resize(std::max(length(near), first_link_[rank + 1] - first_link_[rank]));
      Index count = 0;
      double known = 0;
      for (Index link = first_link_[rank]; link < first_link_[rank + 1]; ++link) {
        const int cluster = labels[neighbours_[link]];
        if (cluster == kStray) continue;
        near[count] = cluster;
        count += static_cast<Index>(linked[cluster] == 0);
        linked[cluster] += weights_[link];
        known += weights_[link];
      }
      // A stray that only a bridge links to a cluster may as well join any other.
      if (own == kStray && count > 0 && known < kBridgeShare * degrees_[i]) {
        count = length(linked);
        near.resize(std::max(length(near), count));
        std::iota(near.begin(), near.begin() + count, 0);
      }
      double best =
          own == kStray ? -HUGE_VAL : clusters.gain(i, own, linked[own], true) + kLeastGain;
      for (Index c = 0; c < count; ++c) {
        const int cluster = near[c];
        const double gain =
            cluster == own ? best : clusters.gain(i, cluster, linked[cluster], false);
        if (gain > best) labels[i] = cluster;
        best = std::max(best, gain);
        linked[cluster] = 0;
      }
      if (labels[i] == own) continue;
      if (own != kStray) clusters.add(i, own, -1);
      clusters.add(i, labels[i], 1);
      moved = true;
      for (Index link = first_link_[rank]; link < first_link_[rank + 1]; ++link) {
        stale[neighbours_[link]] = 1;
      }
    }
  }
  return score(canonical(labels));
}

}  // namespace coco
