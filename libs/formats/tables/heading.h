#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/byte_stream.h"

namespace pampero::formats {

struct Sheet;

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
  /// In place of the delimiter, for a workbook.
  std::shared_ptr<const Sheet> sheet;
};

/// How many columns the first of `rows` would name if it were the header; 0 if it cannot be.
using HeaderScore = std::function<int(std::span<const TextRow> rows)>;

/// Which sheet of a workbook holds the table.
struct SheetChoice {
  /// The user's word, if there is one.
  std::string name;
  /// Whether a sheet could be the one. Without this, those could that score best.
  std::function<bool(const Heading&)> holds_data;
};

/// Tries each delimiter or sheet and each of the first rows, and takes the pair that scores best.
/// Throws InputError when none scores, saying that the header needs `wanted`, and when several
/// sheets could be the one.
[[nodiscard]] Heading find_heading(const InputFile& file, const std::string& encoding,
                                   const HeaderScore& score, std::string_view wanted,
                                   const SheetChoice& sheets = {});

}  // namespace pampero::formats
