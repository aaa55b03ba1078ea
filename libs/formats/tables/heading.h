#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/byte_stream.h"

namespace pampero::formats {

struct TextRow {
  std::size_t line = 0;
  std::vector<std::string> cells;

  /// Empty past the row's end.
  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view{};
  }
};

/// The top of a table.
struct Heading {
  char delimiter = ',';
  std::vector<TextRow> titles;  ///< The rows above the header.
  TextRow header;
  std::size_t width = 0;        ///< Of the header, with any unnamed columns at its end.
  std::vector<TextRow> sample;  ///< The first rows below it.
};

/// How many columns the first of `rows` would name if it were the header; 0 if it cannot be.
using HeaderScore = std::function<int(std::span<const TextRow> rows)>;

/// Tries each delimiter and each of the first rows, and takes the pair that scores best. Throws
/// InputError, saying that the header needs `wanted`, when none scores.
[[nodiscard]] Heading find_heading(const InputFile& file, const std::string& encoding,
                                   const HeaderScore& score, std::string_view wanted);

}  // namespace pampero::formats
