// A radix sort on the keys' leading bits, and comparisons where those agree.
#include "coco/base/sort.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace coco {
namespace {

constexpr unsigned kDigitBits = 11;
constexpr unsigned kLeadingBits = 3 * kDigitBits;

// Ordered as the keys are. Both zeros have the same.
std::uint64_t leading_bits(const Keyed& item) {
  constexpr std::uint64_t kSign = std::uint64_t{1} << 63U;
  const double key = item.first == 0 ? 0 : item.first;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &key, sizeof(key));
  const std::uint64_t flips = (0 - (bits >> 63U)) | kSign;
  return (bits ^ flips) >> (64 - kLeadingBits);
}

void sort_by_leading_bits(std::vector<Keyed>& items) {
  constexpr std::uint64_t kDigits = std::uint64_t{1} << kDigitBits;
  std::vector<Keyed> spare(items.size());
  for (unsigned shift = 0; shift < kLeadingBits; shift += kDigitBits) {
    const auto digit = [&](const Keyed& item) { return (leading_bits(item) >> shift) % kDigits; };
    counting_sort(items, spare, kDigits, digit);
  }
}

}  // namespace

void sort_keyed(std::vector<Keyed>& items) {
  constexpr Index kFewItems = 256;
  if (length(items) <= kFewItems) return std::sort(items.begin(), items.end());
  sort_by_leading_bits(items);
  for (auto begin = items.begin(), end = begin; begin != items.end(); begin = end) {
    const std::uint64_t bits = leading_bits(*begin);
    end = std::find_if(begin + 1, items.end(), [&](auto& at) { return leading_bits(at) != bits; });
    if (!std::is_sorted(begin, end)) std::sort(begin, end);
  }
}

}  // namespace coco
