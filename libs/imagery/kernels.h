#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The loops over a row of pixels, with the widest vectors that the processor has. NaN is missing.
namespace pampero::imagery::kernels {

/// One row's geometry. Lengths are in equatorial radii, and the x axis points to the satellite.
struct SunRow {
  bool sweep_x;
  float sin_y;
  float cos_y;
  float orbit;
  float squared_axis_ratio;
  std::array<float, 3> sun;
};

void cos_zenith(const SunRow& row, const float* sin_x, const float* cos_x, std::size_t count,
                float* out);

/// Puts together `count` numbers of `width` bytes, whose bytes lie in planes `plane_size` apart.
void unshuffle(const std::uint8_t* planes, std::size_t plane_size, std::size_t width,
               std::size_t count, std::uint8_t* out);

/// A stored number within [lowest, highest] that is not `fill` stands for number × scale + offset.
struct Packing {
  float scale = 1;
  float offset = 0;
  float fill;
  float lowest;
  float highest;
};

/// Unpacks each number that is valid, and whose flag is at most `worst_flag`, adding it to `sums`
/// and one to `weights`.
void accumulate(const std::uint16_t* numbers, const std::uint8_t* flags, std::uint8_t worst_flag,
                const Packing& packing, std::size_t count, float* sums, float* weights);
void accumulate(const std::int16_t* numbers, const std::uint8_t* flags, std::uint8_t worst_flag,
                const Packing& packing, std::size_t count, float* sums, float* weights);
void accumulate(const float* numbers, const std::uint8_t* flags, std::uint8_t worst_flag,
                const Packing& packing, std::size_t count, float* sums, float* weights);

/// Writes the weighted mean of each `factor` neighbours, for `count` outputs.
void bin(const float* sums, const float* weights, int factor, std::size_t count, float* out);

struct Tally {
  std::size_t on_earth = 0;
  std::size_t valid = 0;
  std::size_t daylit = 0;
};

/// Divides reflectance factors by cos θz, floored at `lowest`. Noise below zero becomes zero.
/// Nothing on Earth is black with the sun well up: such a pixel is a dropout, and becomes missing
/// rather than a clear sky.
[[nodiscard]] Tally divide_by_sun(const float* cos_zenith, float lowest, std::size_t count,
                                  float* values);

}  // namespace pampero::imagery::kernels
