#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string_view>

namespace pampero {

/// FNV-1a: the same on every machine and in every release, unlike std::hash. Not for secrets.
[[nodiscard]] constexpr std::uint64_t stable_hash(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

/// SplitMix64 draws. The standard library's distributions differ between implementations, and a
/// forecast must come out the same wherever it is computed.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}
  /// Seeds from a name, such as a forecast's id.
  explicit Random(std::string_view name) : state_(stable_hash(name)) {}

  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  /// In (0, 1).
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

  /// In [0, count).
  std::size_t index(std::size_t count) { return next() % count; }

  /// Standard normal (Box-Muller).
  double normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace pampero
