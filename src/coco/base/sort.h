// Sorting by a number, in linear time unless many numbers nearly tie.
#pragma once

#include <utility>
#include <vector>

#include "coco/base/tensor.h"

namespace coco {

// A key, which must not be NaN, and the position of its owner.
using Keyed = std::pair<double, int>;

// By increasing key, and ties by position.
void sort_keyed(std::vector<Keyed>& items);

// 0, ..., size - 1 by increasing key, ties in their own order.
template <class Key>
std::vector<int> order_by(Index size, const Key& key) {
  std::vector<Keyed> keyed;
  keyed.reserve(size);
  for (int i = 0; i < size; ++i) keyed.emplace_back(key(i), i);
  sort_keyed(keyed);
  std::vector<int> order(size);
  for (Index i = 0; i < size; ++i) order[i] = keyed[i].second;
  return order;
}

}  // namespace coco
