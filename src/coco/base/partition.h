// A partition of every mode, and the map that it makes from cells to blocks (co-clusters).
#pragma once

#include <vector>

#include "coco/base/buffer.h"
#include "coco/base/graph.h"
#include "coco/base/runtime.h"

namespace coco {

class Partition {
 public:
  Partition() = default;
  explicit Partition(std::vector<Labels> labels);
  static Partition finest(const Shape& shape);

  const std::vector<Labels>& labels() const { return labels_; }
  const Labels& operator[](Index mode) const { return labels_[mode]; }
  const Shape& coarse() const { return coarse_; }
  Index blocks() const { return cell_count(coarse_); }
  bool fuses() const { return coarse_ != fine_; }

  // This partition, followed by `next` on its clusters.
  Partition then(const Partition& next) const;

  // Adds up term(cell, block) over all cells. One thread sees all cells of a block, in a fixed
  // order, so `term` may also accumulate into the block.
  template <class Term>
  auto sum(const Runtime& runtime, const Term& term) const {
    using Total = decltype(term(0, 0));
    const Index last = length(fine_) - 1;
    const Index slice_cells = length(fibre_block_) * fine_[0];
    const Index slice_blocks = blocks() / coarse_[last];
    std::vector<Total> parts(coarse_[last]);
    runtime.for_each(coarse_[last], cell_count(fine_), [&](Index cluster) {
      Total total = {};
      for (Index member = first_member_[cluster]; member < first_member_[cluster + 1]; ++member) {
        Index cell = members_[member] * slice_cells;
        for (const Index fibre : fibre_block_) {
          const Index base = cluster * slice_blocks + fibre * coarse_[0];
          for (const int label : labels_[0]) total = total + term(cell++, base + label);
        }
      }
      parts[cluster] = total;
    });
    return std::accumulate(parts.begin(), parts.end(), Total{});
  }

  template <class Visit>
  void for_each(const Runtime& runtime, const Visit& visit) const {
    sum(runtime, [&](Index cell, Index block) {
      visit(cell, block);
      return 0.0;
    });
  }

  // Per block, the total of value(cell).
  template <class Value>
  Cells totals(const Runtime& runtime, const Value& value) const {
    return fibre_totals(runtime, [&](Index cell, Index /*block*/, double* total) {
      for (Index i = 0; i < fine_[0]; ++i) total[i] += value(cell + i);
    });
  }

  // The same, where add(cell, block, total) adds to `total` the terms of the fibre that starts at
  // `cell`. Its blocks are counted from `block`. Whole fibres of the first mode are added up first,
  // which is quicker than adding cell after cell to one total. They go in batches that fit the
  // cache, but not in many, since each looks through all fibres for its own.
  template <class Add>
  Cells fibre_totals(const Runtime& runtime, const Add& add) const {
    constexpr Index kMostSums = 65536;
    constexpr Index kMostBatches = 16;
    const Index height = fine_[0];
    const Index slice_fibres = blocks() / coarse_.back() / coarse_[0];
    const Index batch =
        std::clamp(kMostSums / height, (slice_fibres - 1) / kMostBatches + 1, slice_fibres);
    const Index batches = (slice_fibres + batch - 1) / batch;
    Cells out(blocks());
    runtime.for_each(coarse_.back() * batches, cell_count(fine_), [&](Index task) {
      const Index cluster = task / batches;
      const Index begin = task % batches * batch;
      const Index end = std::min(begin + batch, slice_fibres);
      std::vector<double> fibres((end - begin) * height);
      for (Index member = first_member_[cluster]; member < first_member_[cluster + 1]; ++member) {
        Index cell = members_[member] * length(fibre_block_) * height;
        for (const Index fibre : fibre_block_) {
          if (fibre >= begin && fibre < end) {
            add(cell, (cluster * slice_fibres + fibre) * coarse_[0],
                &fibres[(fibre - begin) * height]);
          }
          cell += height;
        }
      }
      for (Index fibre = begin; fibre < end; ++fibre) {
        const double* sums = &fibres[(fibre - begin) * height];
        double* total = &out[(cluster * slice_fibres + fibre) * coarse_[0]];
        std::fill_n(total, coarse_[0], 0.0);
        for (Index i = 0; i < height; ++i) total[labels_[0][i]] += sums[i];
      }
    });
    return out;
  }

  Cells expand(const Runtime& runtime, const Cells& centres) const;

 private:
  std::vector<Labels> labels_;  // Two modes or more.
  Shape fine_;
  Shape coarse_;
  std::vector<Index> fibre_block_;  // Of each fibre within a slice of the last mode.
  std::vector<int> members_;        // The last mode's slices, by cluster.
  std::vector<Index> first_member_;
};

// Per block, the sum and the number of the observed cells.
struct BlockSums {
  Cells sums;
  Cells counts;
};
BlockSums block_sums(const TensorView& x, const Partition& partition, const Runtime& runtime);

// The same of the squared differences from `centres`, one per block, in multiples of `unit`.
BlockSums block_squares(const TensorView& x, const Partition& partition, const double* centres,
                        double unit, const Runtime& runtime);

// Over the observed cells, the sum of squared differences from their block's centre.
double residual_squares(const TensorView& x, const Partition& partition, const double* centres,
                        const Runtime& runtime);

// All products of one number per mode, the first mode varying fastest. Mode `skip` is left out.
Cells outer_product(const std::vector<std::vector<double>>& factors, Index skip);

// Per cluster, the total of `values`.
std::vector<double> cluster_totals(const std::vector<double>& values, const Labels& labels);

inline std::vector<double> cluster_sizes(const Labels& labels) {
  return cluster_totals(std::vector<double>(labels.size(), 1), labels);
}

}  // namespace coco
