// Sorting by a bucket or by a number.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "coco/base/tensor.h"

namespace coco {

// By increasing bucket(item), which is below `buckets`, and ties in their own order. `spare` is
// scratch of the same length.
template <class Item, class Bucket>
void counting_sort(std::vector<Item>& items, std::vector<Item>& spare, Index buckets,
                   const Bucket& bucket) {
  std::vector<Index> next(buckets + 1);
  for (const Item& item : items) ++next[bucket(item) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const Item& item : items) spare[next[bucket(item)]++] = item;
  items.swap(spare);
}

// 0, ..., size - 1 by increasing key, ties in their own order. NaN counts as infinity.
template <class Key>
std::vector<int> order_by(Index size, const Key& key) {
  std::vector<std::pair<double, int>> keyed;
  keyed.reserve(size);
  for (int i = 0; i < size; ++i) {
    const double value = key(i);
    keyed.emplace_back(std::isnan(value) ? HUGE_VAL : value, i);
  }
  std::sort(keyed.begin(), keyed.end());
  std::vector<int> order(size);
  for (Index i = 0; i < size; ++i) order[i] = keyed[i].second;
  return order;
}

}  // namespace coco
