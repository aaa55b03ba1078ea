#include "imagery/kernels.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "imagery/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace pampero::imagery::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Calls `body(tag, index)` for whole vectors, then for single lanes up to `count`.
template <typename Body>
HWY_INLINE void for_lanes(std::size_t count, const Body& body) {
  const hn::ScalableTag<float> wide;
  std::size_t i = 0;
  for (; i + hn::Lanes(wide) <= count; i += hn::Lanes(wide)) body(wide, i);
  for (; i < count; ++i) body(hn::CappedTag<float, 1>(), i);
}

template <typename Tag, typename Number>
HWY_INLINE auto load_floats(Tag d, const Number* numbers) {
  if constexpr (hwy::IsFloat<Number>()) {
    return hn::LoadU(d, numbers);
  } else {
    const auto narrow = hn::LoadU(hn::Rebind<Number, Tag>(), numbers);
    return hn::ConvertTo(d, hn::PromoteTo(hn::Rebind<std::int32_t, Tag>(), narrow));
  }
}

// Projection::location without its trigonometry: the normal of the ellipsoid where the line of
// sight meets it, dotted with the sun. In space the root is NaN.
void cos_zenith_row(SunRow row, const float* sin_x, const float* cos_x, std::size_t count,
                    float* out) {
  for_lanes(count, [&](auto d, std::size_t i) HWY_ATTR {
    const auto all = [d](float value) HWY_ATTR { return hn::Set(d, value); };
    const auto cosine = hn::LoadU(d, cos_x + i);
    const auto inward = cosine * all(row.cos_y);
    const auto east = hn::LoadU(d, sin_x + i) * all(row.sweep_x ? 1 : row.cos_y);
    const auto north = row.sweep_x ? cosine * all(row.sin_y) : all(row.sin_y);

    const auto a = all(1) + all(row.squared_axis_ratio - 1) * north * north;
    const auto b = all(row.orbit) * inward;
    const auto range = (b - hn::Sqrt(b * b - a * all(row.orbit * row.orbit - 1))) / a;

    const auto x = all(row.orbit) - range * inward;
    const auto y = range * east;
    const auto z = range * north * all(row.squared_axis_ratio);
    const auto towards_sun = x * all(row.sun[0]) + y * all(row.sun[1]) + z * all(row.sun[2]);
    hn::StoreU(towards_sun / hn::Sqrt(x * x + y * y + z * z), d, out + i);
  });
}

void unshuffle_row(const std::uint8_t* planes, std::size_t plane_size, std::size_t width,
                   std::size_t count, std::uint8_t* out) {
  const hn::ScalableTag<std::uint8_t> d;
  std::size_t i = 0;
  for (; width == 2 && i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    hn::StoreInterleaved2(hn::LoadU(d, planes + i), hn::LoadU(d, planes + plane_size + i), d,
                          out + 2 * i);
  }
  for (; i < count; ++i) {
    for (std::size_t byte = 0; byte < width; ++byte) {
      out[i * width + byte] = planes[byte * plane_size + i];
    }
  }
}

template <typename Number>
HWY_INLINE void accumulate_row(const Number* numbers, const std::uint8_t* flags, float worst_flag,
                               Packing packing, std::size_t count, float* sums, float* weights) {
  for_lanes(count, [&](auto d, std::size_t i) HWY_ATTR {
    const auto number = load_floats(d, numbers + i);
    const auto in_range =
        hn::And(number >= hn::Set(d, packing.lowest), number <= hn::Set(d, packing.highest));
    const auto usable = hn::And(in_range, load_floats(d, flags + i) <= hn::Set(d, worst_flag));
    const auto valid = hn::AndNot(number == hn::Set(d, packing.fill), usable);
    const auto value = number * hn::Set(d, packing.scale) + hn::Set(d, packing.offset);
    hn::StoreU(hn::LoadU(d, sums + i) + hn::IfThenElseZero(valid, value), d, sums + i);
    hn::StoreU(hn::LoadU(d, weights + i) + hn::IfThenElseZero(valid, hn::Set(d, 1)), d,
               weights + i);
  });
}

// Dispatch takes plain functions, not templates.
void accumulate_unsigned(const std::uint16_t* numbers, const std::uint8_t* flags, float worst_flag,
                         Packing packing, std::size_t count, float* sums, float* weights) {
  accumulate_row(numbers, flags, worst_flag, packing, count, sums, weights);
}
void accumulate_signed(const std::int16_t* numbers, const std::uint8_t* flags, float worst_flag,
                       Packing packing, std::size_t count, float* sums, float* weights) {
  accumulate_row(numbers, flags, worst_flag, packing, count, sums, weights);
}
void accumulate_floats(const float* numbers, const std::uint8_t* flags, float worst_flag,
                       Packing packing, std::size_t count, float* sums, float* weights) {
  accumulate_row(numbers, flags, worst_flag, packing, count, sums, weights);
}

template <typename Tag>
HWY_INLINE auto sum_neighbours(Tag d, const float* values, int factor) {
  if (factor == 1) return hn::LoadU(d, values);
  auto even = hn::Zero(d);
  auto odd = hn::Zero(d);
  hn::LoadInterleaved2(d, values, even, odd);
  return even + odd;
}

// With no valid neighbour the mean is 0 / 0, which is NaN.
void bin_row(const float* sums, const float* weights, int factor, std::size_t count, float* out) {
  if (factor <= 2) {
    for_lanes(count, [&](auto d, std::size_t i) HWY_ATTR {
      const auto sum = sum_neighbours(d, sums + i * factor, factor);
      hn::StoreU(sum / sum_neighbours(d, weights + i * factor, factor), d, out + i);
    });
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    float sum = 0;
    float weight = 0;
    for (std::size_t j = i * factor; j < (i + 1) * factor; ++j) {
      sum += sums[j];
      weight += weights[j];
    }
    out[i] = sum / weight;
  }
}

Tally divide_row(const float* cos_zenith, float lowest, std::size_t count, float* values) {
  constexpr float kHighSun = 0.25F;
  constexpr float kBlack = 0.0005F;
  Tally tally;
  for_lanes(count, [&](auto d, std::size_t i) HWY_ATTR {
    const auto sun = hn::LoadU(d, cos_zenith + i);
    const auto factor = hn::LoadU(d, values + i);
    const auto on_earth = hn::Not(hn::IsNaN(sun));
    const auto dropout = hn::And(sun > hn::Set(d, kHighSun), factor < hn::Set(d, kBlack));
    const auto valid = hn::AndNot(hn::Or(hn::IsNaN(factor), dropout), on_earth);
    const auto ratio = hn::Max(factor, hn::Zero(d)) / hn::Max(sun, hn::Set(d, lowest));
    const auto missing = hn::Set(d, std::numeric_limits<float>::quiet_NaN());
    hn::StoreU(hn::IfThenElse(valid, ratio, missing), d, values + i);
    tally.on_earth += hn::CountTrue(d, on_earth);
    tally.valid += hn::CountTrue(d, valid);
    tally.daylit += hn::CountTrue(d, sun >= hn::Set(d, lowest));
  });
  return tally;
}

}  // namespace pampero::imagery::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pampero::imagery::kernels {

HWY_EXPORT(cos_zenith_row);
HWY_EXPORT(unshuffle_row);
HWY_EXPORT(accumulate_unsigned);
HWY_EXPORT(accumulate_signed);
HWY_EXPORT(accumulate_floats);
HWY_EXPORT(bin_row);
HWY_EXPORT(divide_row);

void cos_zenith(const SunRow& row, const float* sin_x, const float* cos_x, std::size_t count,
                float* out) {
  HWY_DYNAMIC_DISPATCH(cos_zenith_row)(row, sin_x, cos_x, count, out);
}

void unshuffle(const std::uint8_t* planes, std::size_t plane_size, std::size_t width,
               std::size_t count, std::uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(unshuffle_row)(planes, plane_size, width, count, out);
}

void accumulate(const std::uint16_t* numbers, const std::uint8_t* flags, std::uint8_t worst_flag,
                const Packing& packing, std::size_t count, float* sums, float* weights) {
  HWY_DYNAMIC_DISPATCH(accumulate_unsigned)
  (numbers, flags, worst_flag, packing, count, sums, weights);
}

void accumulate(const std::int16_t* numbers, const std::uint8_t* flags, std::uint8_t worst_flag,
                const Packing& packing, std::size_t count, float* sums, float* weights) {
  HWY_DYNAMIC_DISPATCH(accumulate_signed)
  (numbers, flags, worst_flag, packing, count, sums, weights);
}

void accumulate(const float* numbers, const std::uint8_t* flags, std::uint8_t worst_flag,
                const Packing& packing, std::size_t count, float* sums, float* weights) {
  HWY_DYNAMIC_DISPATCH(accumulate_floats)
  (numbers, flags, worst_flag, packing, count, sums, weights);
}

void bin(const float* sums, const float* weights, int factor, std::size_t count, float* out) {
  HWY_DYNAMIC_DISPATCH(bin_row)(sums, weights, factor, count, out);
}

Tally divide_by_sun(const float* cos_zenith, float lowest, std::size_t count, float* values) {
  return HWY_DYNAMIC_DISPATCH(divide_row)(cos_zenith, lowest, count, values);
}

}  // namespace pampero::imagery::kernels
#endif
