#pragma once

#include <cstddef>

namespace pampero::learn {

/// A matrix of floats whose element (i, j) is `data[i * row_stride + j * column_stride]`.
struct Strided {
  const float* data;
  std::size_t row_stride;
  std::size_t column_stride;
};

/// Adds `left` (rows × inner) times `right` (inner × columns) to `sum`; the last two are packed
/// row by row. Unlike Eigen's product, it uses the widest vectors that the processor has, and yet
/// adds in one fixed order, so a network comes out the same on every machine.
void add_product(Strided left, const float* right, float* sum, std::size_t rows, std::size_t inner,
                 std::size_t columns);

}  // namespace pampero::learn
