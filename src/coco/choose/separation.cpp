// The separation score, and the moves that raise it.
#include "coco/choose/separation.h"

#include <Eigen/Core>
#include <cmath>
#include <utility>

namespace coco {

// Running sums over the members of each cluster.
class Separation::Clusters {
 public:
  Clusters(const Separation& owner, const Labels& labels)
      : owner_(&owner),
        sizes_(cluster_count(labels)),
        volumes_(sizes_.size()),
        sums_(sizes_.size() * owner.dimension_) {
    for (Index i = 0; i < length(labels); ++i) {
      if (labels[i] != kStray) add(i, labels[i], 1);
    }
  }

  double size(int cluster) const { return sizes_[cluster]; }
  double volume(int cluster) const { return volumes_[cluster]; }

  void add(Index slice, int cluster, double sign) {
    const Index dimension = owner_->dimension_;
    sizes_[cluster] += sign;
    volumes_[cluster] += sign * owner_->degrees_[slice];
    for (Index c = 0; c < dimension; ++c) {
      sums_[cluster * dimension + c] += sign * owner_->point(slice)[c];
    }
  }

  // What `slice`, now in no cluster, would add to the score in `cluster`, up to a constant.
  double gain(Index slice, int cluster, double linked) const {
    const Index dimension = owner_->dimension_;
    const double size = sizes_[cluster];
    double square = 0;
    for (Index c = 0; c < dimension; ++c) {
      const double step = size * owner_->point(slice)[c] - sums_[cluster * dimension + c];
      square += step * step;
    }
    const double crowding = 2 * owner_->degrees_[slice] * volumes_[cluster];
    return 2 * linked - kWeight * (square / (size * (size + 1)) + 2 * crowding);
  }

  double explained() const {
    double total = 0;
    for (Index s = 0; s < length(sums_); ++s) {
      total += sums_[s] * sums_[s] / sizes_[s / owner_->dimension_];
    }
    return total;
  }

  // A slice's own centroid is taken without it, and a cluster of one counts as zero.
  double silhouette(const Labels& labels) const {
    const Eigen::Map<const Eigen::MatrixXd> points(owner_->points_.data(), owner_->dimension_,
                                                   length(labels));
    Eigen::MatrixXd centres =
        Eigen::Map<const Eigen::MatrixXd>(sums_.data(), owner_->dimension_, length(sizes_));
    for (Index k = 0; k < centres.cols(); ++k) centres.col(k) /= sizes_[k];
    Eigen::MatrixXd squares = -2 * centres.transpose() * points;
    squares.colwise() += centres.colwise().squaredNorm().transpose();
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
  const Separation* owner_;
  std::vector<double> sizes_;
  std::vector<double> volumes_;
  std::vector<double> sums_;
};

Separation::Separation(const TensorView& points, const Graph& graph)
    : dimension_(points.shape[1]),
      points_(points.size()),
      links_(points.shape[0]),
      degrees_(points.shape[0]) {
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
  for (const Edge& edge : graph) total += 2 * edge.weight;
  for (const Edge& edge : graph) {
    for (const auto& [from, to] : {std::pair(edge.i, edge.j), std::pair(edge.j, edge.i)}) {
      links_[from].push_back({to, edge.weight / total});
      degrees_[from] += edge.weight / total;
    }
  }
}

Scored Separation::score(Labels labels) const {
  const Clusters clusters(*this, labels);
  const double average_size = static_cast<double>(labels.size()) / cluster_count(labels);
  double inside = 1;
  double leak = 0;
  for (Index i = 0; i < length(labels); ++i) {
    double leaving = 0;
    for (const Link& link : links_[i]) leaving += labels[link.slice] == labels[i] ? 0 : link.weight;
    inside -= leaving;
    const bool is_small = 4 * clusters.size(labels[i]) < average_size;
    leak += is_small ? HUGE_VAL : leaving / clusters.volume(labels[i]);
  }
  const double explained = clusters.explained();
  const double shape = explained + clusters.silhouette(labels) - 2 * clusters.imbalance();
  return {std::move(labels), explained, inside + kWeight * shape, leak};
}

Scored Separation::improve(Labels labels) const {
  constexpr int kMaxSweeps = 20;
  constexpr double kLeastGain = 1e-12;
  Clusters clusters(*this, labels);
  std::vector<double> linked(cluster_count(labels));
  std::vector<int> near;
  // A slice is looked at again only once a neighbour has moved.
  std::vector<char> stale(labels.size(), 1);
  bool moved = true;
  for (int sweep = 0; moved; ++sweep) {
    moved = false;
    for (const int i : order_) {
      const int own = labels[i];
      if (stale[i] == 0) continue;
      stale[i] = 0;
      if (own != kStray && (sweep >= kMaxSweeps || clusters.size(own) == 1)) continue;
      near.clear();
      for (const Link& link : links_[i]) {
        const int cluster = labels[link.slice];
        if (cluster == kStray) continue;
        if (linked[cluster] == 0) near.push_back(cluster);
        linked[cluster] += link.weight;
      }
      if (length(near) > 1 || (length(near) == 1 && near[0] != own)) {
        if (own != kStray) clusters.add(i, own, -1);
        double best = own == kStray ? -HUGE_VAL : clusters.gain(i, own, linked[own]) + kLeastGain;
        for (const int cluster : near) {
          const double gain = cluster == own ? best : clusters.gain(i, cluster, linked[cluster]);
          if (gain > best) labels[i] = cluster;
          best = std::max(best, gain);
        }
        clusters.add(i, labels[i], 1);
      }
      for (const int cluster : near) linked[cluster] = 0;
      if (labels[i] == own) continue;
      moved = true;
      for (const Link& link : links_[i]) stale[link.slice] = 1;
    }
  }
  return score(canonical(labels));
}

}  // namespace coco
