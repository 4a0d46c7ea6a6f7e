// Normal scores, column by column, and the two statistics made of them.
#include "coco/choose/ranks.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <map>
#include <utility>

#include "coco/base/sort.h"

namespace coco {
namespace {

// The standard normal density at its quantile `share`, by Newton's method from the centre.
double density_at_quantile(double share) {
  constexpr double kRootTwoPi = 2.5066282746310002;
  const auto density = [](double z) { return std::exp(-z * z / 2) / kRootTwoPi; };
  if (share <= 0 || share >= 1) return 0;
  const double tail = std::min(share, 1 - share);
  double z = 0;
  double step = 1;
  while (step > 1e-7) {
    step = (std::erfc(z / std::sqrt(2.0)) / 2 - tail) / density(z);
    z += step;
  }
  return density(z);
}

// Missing cells thin the scores out, and a lone cell scores zero.
struct Tally {
  double cells = 0;
  double observed = 0;
  double comparable = 0;  // The degrees of freedom of the observed cells if no column had holes,
  double compared = 0;    // and as they are.

  Tally operator+(const Tally& other) const {
    return {cells + other.cells, observed + other.observed, comparable + other.comparable,
            compared + other.compared};
  }
};

// A cell's score is the mean of the standard normal over the quantiles that its value spans.
class NormalScores {
 public:
  static constexpr Index kBatch = 32;

  NormalScores(const TensorView& x, Index mode, const Labels& labels, const Runtime& runtime)
      : x_(&x), layout_(x.shape, mode), members_(cluster_count(labels)), desks_(runtime.threads) {
    for (int i = 0; i < length(labels); ++i) members_[labels[i]].push_back(i);
  }

  const Unfolding& layout() const { return layout_; }

  // Of the columns so far.
  double observed_share() const { return tally_.observed / tally_.cells; }
  double compared_share() const {
    return std::max(tally_.compared, 1.0) / std::max(tally_.comparable, 1.0);
  }

  // A batch of columns from `first` and before `end`, with a score per slice, zero for a missing
  // cell. Short columns come in greater numbers, so that threads can share them.
  Eigen::MatrixXd of_columns(Index first, Index end, const Runtime& runtime) {
    constexpr Index kBatchCells = 32768;
    const Index most = std::max(kBatch, kBatchCells / layout_.slices);
    Eigen::MatrixXd batch(layout_.slices, std::min(most, end - first));
    std::vector<Tally> tallies(batch.cols());
    runtime.on_threads(batch.cols(), 20 * batch.size(), [&](Index c, Index thread) {
      tallies[c] = of_column(first + c, desks_[thread], batch.col(c).data());
    });
    tally_ = std::accumulate(tallies.begin(), tallies.end(), tally_);
    runtime.poll();
    return batch;
  }

 private:
  // What one thread keeps between columns.
  struct Desk {
    std::vector<Keyed> sorted;
    std::map<Index, std::vector<double>> tables;

    const std::vector<double>& densities(Index count) {
      std::vector<double>& table = tables[count];
      for (Index r = length(table); r <= count && count > 0; ++r) {
        table.push_back(density_at_quantile(static_cast<double>(r) / static_cast<double>(count)));
      }
      return table;
    }
  };

  Tally of_column(Index column, Desk& desk, double* scores) const {
    const double* cells =
        x_->cells + layout_.at(0, column / layout_.inner) + column % layout_.inner;
    std::vector<Keyed> sorted = std::move(desk.sorted);
    Tally tally;
    for (const std::vector<int>& members : members_) {
      sorted.clear();
      for (const int i : members) {
        scores[i] = 0;
        if (!std::isnan(cells[i * layout_.inner])) sorted.emplace_back(cells[i * layout_.inner], i);
      }
      sort_keyed(sorted);
      const Index count = length(sorted);
      const auto size = static_cast<double>(members.size());
      const auto observed = static_cast<double>(count);
      tally =
          tally + Tally{size, observed, observed * (size - 1) / size, std::max(observed - 1, 0.0)};
      const std::vector<double>& density = desk.densities(count);
      for (Index begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && sorted[end].first == sorted[begin].first) ++end;
        const double share = static_cast<double>(end - begin) / static_cast<double>(count);
        const double score = (density[begin] - density[end]) / share;
        for (Index r = begin; r < end; ++r) scores[sorted[r].second] = score;
      }
    }
    desk.sorted = std::move(sorted);
    return tally;
  }

  const TensorView* x_;
  Unfolding layout_;
  std::vector<std::vector<int>> members_;
  std::vector<Desk> desks_;
  Tally tally_;
};

}  // namespace

// Each slice's product with itself is left out, so that a noisier slice is not a pattern.
double rank_spectrum(const TensorView& x, Index mode, const Labels& labels, const TensorView& basis,
                     const Runtime& runtime) {
  constexpr double kBeyondDoubt = 3;
  NormalScores scores(x, mode, labels, runtime);
  const Index slices = scores.layout().slices;
  const Index columns = scores.layout().columns();
  const Eigen::Map<const Eigen::MatrixXd> directions(basis.cells, slices, basis.shape[1]);
  // Scores sum to zero in each cluster, which leaves one dimension fewer to share their squares.
  const std::vector<double> sizes = cluster_sizes(labels);
  Eigen::VectorXd inflation(slices);
  for (Index i = 0; i < slices; ++i) {
    inflation[i] = sizes[labels[i]] / std::max(sizes[labels[i]] - 1, 1.0);
  }

  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(directions.cols(), directions.cols());
  Eigen::VectorXd squares = Eigen::VectorXd::Zero(slices);
  double ratio = 0;
  for (Index done = 0, look = NormalScores::kBatch; done < columns && ratio < kBeyondDoubt;) {
    const Eigen::MatrixXd batch = scores.of_columns(done, std::min(look, columns), runtime);
    done += batch.cols();
    const Eigen::MatrixXd along = directions.transpose() * batch;
    products.noalias() += along * along.transpose();
    squares += batch.rowwise().squaredNorm();
    if (done < std::min(look, columns)) continue;
    look *= 2;
    const Eigen::MatrixXd own = squares.cwiseProduct(inflation).asDiagonal() * directions;
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen(
        products - directions.transpose() * own, Eigen::EigenvaluesOnly);
    const auto free = static_cast<double>(std::max<Index>(slices - length(sizes), 1));
    const double edge = free + 2 * std::sqrt(free * static_cast<double>(done));
    ratio = eigen.eigenvalues().maxCoeff() / std::max(scores.observed_share() * edge, 1.0);
  }
  return ratio;
}

double rank_evidence(const TensorView& x, Index mode, const Partition& partition,
                     const Runtime& runtime) {
  NormalScores scores(x, mode, Labels(x.shape[mode]), runtime);
  const Unfolding& layout = scores.layout();
  Tensor scored(x);
  for (Index c = 0; c < layout.columns();) {
    const Eigen::MatrixXd batch = scores.of_columns(c, layout.columns(), runtime);
    for (Index own = 0; own < batch.cols(); ++own, ++c) {
      double* cells = &scored[layout.at(0, c / layout.inner) + c % layout.inner];
      for (Index i = 0; i < layout.slices; ++i) {
        if (!std::isnan(cells[i * layout.inner])) cells[i * layout.inner] = batch(i, own);
      }
    }
  }
  const BlockSums blocks = block_sums(scored.view(), partition, runtime);
  double total = 0;
  for (Index b = 0; b < partition.blocks(); ++b) {
    total += blocks.sums[b] * blocks.sums[b] / std::max(blocks.counts[b], 1.0);
  }
  return total / scores.compared_share();
}

}  // namespace coco
