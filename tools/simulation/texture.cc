#include "tools/simulation/texture.h"

#include <numeric>

#include "core/random.h"

namespace pampero::simulation {
namespace {

using Pair = std::complex<float>;

/// Adds random values on a lattice of `cell` units, eased from one to the next.
void add_octave(std::vector<Pair>& values, int side, int cell, Random& random) {
  const int cells = side / cell;
  const double amplitude = std::pow(cell, 0.6);
  std::vector<Pair> lattice(static_cast<std::size_t>(cells) * cells);
  for (Pair& node : lattice) {
    node.real(static_cast<float>(amplitude * random.normal()));
    node.imag(static_cast<float>(amplitude * random.normal()));
  }
  const auto ease = [&](int position) {
    const float share = static_cast<float>(position % cell) / static_cast<float>(cell);
    return share * share * (3 - 2 * share);
  };
  const auto along = [&](int row, int x) {
    const Pair* nodes = &lattice[row % cells * cells];
    return nodes[x / cell % cells] * (1 - ease(x)) + nodes[(x / cell + 1) % cells] * ease(x);
  };
  // Each octave starts elsewhere, or their lattices would line up into visible squares.
  const int left = static_cast<int>(random.index(side));
  const int top = static_cast<int>(random.index(side));
  for (int y = top; y < top + side; ++y) {
    for (int x = left; x < left + side; ++x) {
      values[(y - top) * side + x - left] +=
          along(y / cell, x) * (1 - ease(y)) + along(y / cell + 1, x) * ease(y);
    }
  }
}

}  // namespace

Texture::Texture(std::uint64_t seed) : values_(std::size_t{kSide} * kSide) {
  Random random(seed);
  for (int cell = 4; cell <= 64; cell *= 2) add_octave(values_, kSide, cell, random);

  const auto count = static_cast<float>(values_.size());
  const Pair mean = std::reduce(values_.begin(), values_.end()) / count;
  double squares = 0;
  for (const Pair& value : values_) squares += std::norm(value - mean);
  const auto deviation = static_cast<float>(std::sqrt(squares / (2 * count)));
  for (Pair& value : values_) value = (value - mean) / deviation;
}

}  // namespace pampero::simulation
