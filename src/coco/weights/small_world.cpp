// The only file that knows hnswlib.
#include "coco/weights/small_world.h"

#include <cmath>
#include <sstream>

#include "coco/base/simd.h"

// Keeps the library's one warning, which our settings never draw, off the standard streams.
#define HNSWLIB_ERR_OVERRIDE std::ostringstream()
// Its own vector code prefetches by way of reading past the end of a list.
#define NO_MANUAL_VECTORIZATION
#include <hnswlib.h>

#include "coco/base/sort.h"

namespace coco {
namespace {

// Squared distances between points whose width is a multiple of four.
struct PaddedSpace : hnswlib::L2Space {
  using hnswlib::L2Space::L2Space;

  hnswlib::DISTFUNC<float> get_dist_func() override {
    return [](const void* a, const void* b, const void* width) {
      using Four = Packet<float, 4>;
      Four::Value total = {};
      for (std::size_t c = 0; c < *static_cast<const std::size_t*>(width); c += 4) {
        const Four::Value step =
            Four::at(static_cast<const float*>(a) + c) - Four::at(static_cast<const float*>(b) + c);
        total += step * step;
      }
      return Four::sum(total);
    };
  }
};

}  // namespace

std::vector<Labels> small_world_neighbours(const Points& points, Index count,
                                           const Runtime& runtime) {
  constexpr std::size_t kLinks = 16;
  constexpr std::size_t kBuildWidth = 40;
  constexpr std::size_t kSearchWidth = 48;
  const Index width = (points.dimension + 3) / 4 * 4;  // Whole vectors of four.
  std::vector<float> padded(points.count * width);
  for (Index i = 0; i < points.count; ++i) {
    std::copy_n(points[i], points.dimension, &padded[i * width]);
  }

  PaddedSpace space(width);
  hnswlib::HierarchicalNSW<float> index(&space, points.count, kLinks, kBuildWidth);
  // Sorted points would make a poor index.
  const auto scattered = [](int point) { return std::fmod(0.6180339887498949 * point, 1.0); };
  for (const int point : order_by(points.count, scattered)) {
    index.addPoint(&padded[point * width], point);
    runtime.poll();
  }
  index.setEf(kSearchWidth);

  std::vector<Labels> lists(points.count);
  runtime.in_ranges(points.count, 1000 * width, [&](Index first, Index many) {
    for (Index point = first; point < first + many; ++point) {
      for (auto found = index.searchKnn(&padded[point * width], count + 1); !found.empty();
           found.pop()) {
        lists[point].push_back(static_cast<int>(found.top().second));
      }
    }
  });
  return lists;
}

}  // namespace coco
