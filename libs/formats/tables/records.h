#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/byte_stream.h"
#include "formats/tables/encoding.h"

namespace pampero::formats {

struct Sheet;
class SheetRows;

/// What a workbook knows of a cell beyond its text. In a text file, every cell is kText.
enum class CellKind : std::uint8_t {
  kText,
  /// Its text has a decimal point, whatever the workbook shows.
  kNumber,
  /// The same, but shown as a hundred times as much.
  kPercentage,
  /// A formula with no stored value.
  kUncalculated,
};

[[nodiscard]] constexpr bool is_stored_number(CellKind kind) {
  return kind == CellKind::kNumber || kind == CellKind::kPercentage;
}

/// The lines of a text file as UTF-8, whatever ends them. With no mark and no stated encoding, a
/// line that is not UTF-8 is taken as Windows-1252.
class Lines {
 public:
  Lines(const InputFile& file, const std::string& encoding);

  /// Good until the next call.
  [[nodiscard]] std::optional<std::string_view> next();

  /// Goes on with the first line that starts after `offset`, if the file allows the jump.
  void skip_to(TextOffset offset);

  /// Of the last line, from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  /// Whether the last line's encoding had to be assumed.
  [[nodiscard]] bool assumed_encoding() const { return assumed_; }
  /// Whether the file ended in the last line, with no line end.
  [[nodiscard]] bool unterminated() const { return unterminated_; }

  /// Throws InputError "file:line: problem".
  [[noreturn]] void fail(std::size_t line, std::string_view problem) const;

 private:
  bool append(std::string_view piece);
  [[nodiscard]] std::string_view as_utf8(std::string_view line);

  std::string name_;
  ByteStream bytes_;
  std::string encoding_;
  std::optional<Decoder> decoder_;
  std::optional<Decoder> western_;
  std::string text_;
  std::string decoded_line_;
  std::size_t begin_ = 0;
  std::size_t number_ = 0;
  bool after_return_ = false;
  bool assumed_ = false;
  bool unterminated_ = false;
};

/// The rows of a sheet, or of a delimited text with RFC 4180's quotes, as trimmed cells. Empty rows
/// are passed over, and so are the empty cells that end a row.
class Records {
 public:
  /// A `delimiter` of ' ' stands for any run of spaces and tabs.
  Records(const InputFile& file, const std::string& encoding, char delimiter);
  explicit Records(std::shared_ptr<const Sheet> sheet);

  bool next();
  /// See Lines::skip_to.
  void skip_to(TextOffset offset);

  /// Good until the next call of `next`.
  [[nodiscard]] std::span<const std::string_view> cells() const { return cells_; }
  /// How many cells the row had, with the empty ones at its end.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// Where the row starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] CellKind kind(std::size_t column) const {
    return column < kinds_.size() ? kinds_[column] : CellKind::kText;
  }
  /// As of the row's last line.
  [[nodiscard]] bool assumed_encoding() const { return lines_ && lines_->assumed_encoding(); }
  [[nodiscard]] bool unterminated() const { return lines_ && lines_->unterminated(); }

 private:
  bool read_text_row();
  bool read_sheet_row();
  void split(std::string_view line);
  void split_quoted(std::string_view line);
  [[nodiscard]] std::string_view take_quoted(std::string_view rest);
  [[nodiscard]] std::size_t cell_end(std::string_view text) const;

  /// One of these two is set.
  std::optional<Lines> lines_;
  std::shared_ptr<SheetRows> sheet_;
  char delimiter_ = ',';
  std::vector<CellKind> kinds_;
  std::vector<std::string_view> cells_;
  std::string unquoted_;
  std::vector<std::size_t> ends_;
  std::size_t width_ = 0;
  std::size_t line_ = 0;
};

}  // namespace pampero::formats
