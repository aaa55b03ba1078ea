#include "learn/product.h"

#include <cstring>

namespace pampero::learn {
namespace {

using Floats8 = float __attribute__((vector_size(32)));

/// A tile of kRows × kCount Lanes of the sum, held in registers.
template <typename Lanes, std::size_t kRows, std::size_t kCount>
[[gnu::always_inline]] inline void add_tile(Strided left, const float* right, float* sum,
                                            std::size_t inner, std::size_t columns) {
  // NOLINTNEXTLINE(bugprone-sizeof-expression): Lanes is a vector of floats, or just one.
  constexpr std::size_t kWidth = sizeof(Lanes) / sizeof(float);
  Lanes tile[kRows][kCount] = {};
  for (std::size_t k = 0; k < inner; ++k) {
    for (std::size_t j = 0; j < kCount; ++j) {
      Lanes lanes;
      std::memcpy(&lanes, right + k * columns + j * kWidth, sizeof lanes);
      for (std::size_t i = 0; i < kRows; ++i) {
        tile[i][j] += left.data[i * left.row_stride + k * left.column_stride] * lanes;
      }
    }
  }
  for (std::size_t i = 0; i < kRows; ++i) {
    for (std::size_t j = 0; j < kCount; ++j) {
      Lanes lanes;
      std::memcpy(&lanes, sum + i * columns + j * kWidth, sizeof lanes);
      lanes += tile[i][j];
      std::memcpy(sum + i * columns + j * kWidth, &lanes, sizeof lanes);
    }
  }
}

template <std::size_t kRows>
[[gnu::always_inline]] inline void add_band(Strided left, const float* right, float* sum,
                                            std::size_t inner, std::size_t columns) {
  std::size_t j = 0;
  for (; j + 16 <= columns; j += 16) {
    add_tile<Floats8, kRows, 2>(left, right + j, sum + j, inner, columns);
  }
  for (; j + 8 <= columns; j += 8) {
    add_tile<Floats8, kRows, 1>(left, right + j, sum + j, inner, columns);
  }
  for (; j < columns; ++j) add_tile<float, kRows, 1>(left, right + j, sum + j, inner, columns);
}

}  // namespace

#if defined(__x86_64__) && !defined(__clang__)
[[gnu::target_clones("avx2", "default")]]
#endif
void add_product(Strided left, const float* right, float* sum, std::size_t rows, std::size_t inner,
                 std::size_t columns) {
  std::size_t i = 0;
  for (; i + 4 <= rows; i += 4, left.data += 4 * left.row_stride) {
    add_band<4>(left, right, sum + i * columns, inner, columns);
  }
  for (; i < rows; ++i, left.data += left.row_stride) {
    add_band<1>(left, right, sum + i * columns, inner, columns);
  }
}

}  // namespace pampero::learn
