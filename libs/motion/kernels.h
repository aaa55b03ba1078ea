#pragma once

#include <cstddef>

/// The loops over many pixels, with the widest vectors that the processor has.
namespace pampero::motion::kernels {

/// Some rows of two images, which may be shifted against each other.
struct Strips {
  const float* older;
  const float* newer;
  std::size_t older_stride;
  std::size_t newer_stride;
  std::size_t rows;
  std::size_t columns;
};

/// Writes the sum of the squared differences down each column. It is the same on every processor.
void sum_columns(const Strips& strips, float* sums);

/// The sum of floats, to the precision of a double.
[[nodiscard]] double total(const float* values, std::size_t count);

}  // namespace pampero::motion::kernels
