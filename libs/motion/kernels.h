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

struct Image {
  const float* values;
  int stride;
  int columns;
  int rows;
};

/// Writes a row of what motion::sample gives at each pixel plus its shift, a column and a row.
void fetch_row(const Image& image, int row, const float* shifts, float* out);

}  // namespace pampero::motion::kernels
