#pragma once

#include <cmath>
#include <complex>
#include <cstdint>
#include <vector>

namespace pampero::simulation {

/// Two independent fractal fields, as the parts of a complex number. Each has mean 0 and variance
/// 1, has features 4 to 64 units wide, and repeats every 512.
class Texture {
 public:
  explicit Texture(std::uint64_t seed);

  [[nodiscard]] std::complex<float> at(double x, double y) const {
    // Shifted by whole periods, so that truncation rounds down.
    x += kShift;
    y += kShift;
    const auto column = static_cast<std::int64_t>(x);
    const auto row = static_cast<std::int64_t>(y);
    const auto right = static_cast<float>(x - static_cast<double>(column));
    const auto down = static_cast<float>(y - static_cast<double>(row));
    const auto along = [&](std::int64_t line) {
      const auto* values = &values_[(line & (kSide - 1)) * kSide];
      return values[column & (kSide - 1)] * (1 - right) +
             values[(column + 1) & (kSide - 1)] * right;
    };
    return along(row) * (1 - down) + along(row + 1) * down;
  }

 private:
  static constexpr int kSide = 512;
  static constexpr double kShift = 0x1p32;

  std::vector<std::complex<float>> values_;
};

}  // namespace pampero::simulation
