#include "motion/kernels.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "motion/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace pampero::motion::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Several vectors side by side, so that no sum waits for the one before it.
template <std::size_t Vectors, typename Tag>
HWY_INLINE std::size_t sum_blocks(Tag d, const Strips& strips, std::size_t column, float* sums) {
  const std::size_t lanes = hn::Lanes(d);
  for (; column + Vectors * lanes <= strips.columns; column += Vectors * lanes) {
    std::array<hn::Vec<Tag>, Vectors> block;
    block.fill(hn::Zero(d));
    for (std::size_t row = 0; row < strips.rows; ++row) {
      const float* older = strips.older + row * strips.older_stride + column;
      const float* newer = strips.newer + row * strips.newer_stride + column;
      for (std::size_t i = 0; i < Vectors; ++i) {
        const auto difference = hn::LoadU(d, newer + i * lanes) - hn::LoadU(d, older + i * lanes);
        block[i] = block[i] + difference * difference;
      }
    }
    for (std::size_t i = 0; i < Vectors; ++i) hn::StoreU(block[i], d, sums + column + i * lanes);
  }
  return column;
}

void sum_strips(const Strips& strips, float* sums) {
  const hn::ScalableTag<float> wide;
  std::size_t column = sum_blocks<8>(wide, strips, 0, sums);
  column = sum_blocks<1>(wide, strips, column, sums);
  sum_blocks<1>(hn::CappedTag<float, 1>(), strips, column, sums);
}

double sum_floats(const float* values, std::size_t count) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<float, decltype(d)> narrow;
  auto sums = hn::Zero(d);
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    sums = sums + hn::PromoteTo(d, hn::LoadU(narrow, values + i));
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, sums));
  for (; i < count; ++i) sum += values[i];
  return sum;
}

template <typename Tag>
HWY_INLINE int fetch_lanes(Tag d, const Image& image, int row, int column, const float* shifts,
                           float* out) {
  const hn::RebindToSigned<Tag> whole;
  const int lanes = static_cast<int>(hn::Lanes(d));
  // Written so that NaN, too, lands inside the image.
  const auto within = [d](auto value, int size) HWY_ATTR {
    return hn::IfThenElseZero(value > hn::Zero(d), hn::Min(value, hn::Set(d, size - 1)));
  };
  for (; column + lanes <= image.columns; column += lanes) {
    auto x = hn::Zero(d);
    auto y = hn::Zero(d);
    hn::LoadInterleaved2(d, shifts + 2 * column, x, y);
    x = within(hn::ConvertTo(d, hn::Iota(whole, column)) + x, image.columns);
    y = within(hn::Set(d, row) + y, image.rows);
    const auto left = hn::ConvertTo(whole, x);
    const auto top = hn::ConvertTo(whole, y);
    const auto right = hn::Min(left + hn::Set(whole, 1), hn::Set(whole, image.columns - 1));
    const auto along = [&](auto line) HWY_ATTR {
      const auto start = line * hn::Set(whole, image.stride);
      const auto first = hn::GatherIndex(d, image.values, start + left);
      const auto second = hn::GatherIndex(d, image.values, start + right);
      return first + (second - first) * (x - hn::ConvertTo(d, left));
    };
    const auto above = along(top);
    const auto below = along(hn::Min(top + hn::Set(whole, 1), hn::Set(whole, image.rows - 1)));
    hn::StoreU(above + (below - above) * (y - hn::ConvertTo(d, top)), d, out + column);
  }
  return column;
}

void fetch_shifted(const Image& image, int row, const float* shifts, float* out) {
  const int column = fetch_lanes(hn::ScalableTag<float>(), image, row, 0, shifts, out);
  fetch_lanes(hn::CappedTag<float, 1>(), image, row, column, shifts, out);
}

}  // namespace pampero::motion::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pampero::motion::kernels {

HWY_EXPORT(sum_strips);
HWY_EXPORT(sum_floats);
HWY_EXPORT(fetch_shifted);

void sum_columns(const Strips& strips, float* sums) {
  HWY_DYNAMIC_DISPATCH(sum_strips)(strips, sums);
}

double total(const float* values, std::size_t count) {
  return HWY_DYNAMIC_DISPATCH(sum_floats)(values, count);
}

void fetch_row(const Image& image, int row, const float* shifts, float* out) {
  HWY_DYNAMIC_DISPATCH(fetch_shifted)(image, row, shifts, out);
}

}  // namespace pampero::motion::kernels
#endif
