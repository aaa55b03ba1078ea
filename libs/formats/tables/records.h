#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/byte_stream.h"
#include "formats/tables/encoding.h"

namespace pampero::formats {

/// The lines of a text file as UTF-8, whatever ends them. With no mark and no stated encoding, a
/// line that is not UTF-8 is taken as Windows-1252.
class Lines {
 public:
  Lines(const InputFile& file, const std::string& encoding);

  /// Good until the next call.
  [[nodiscard]] std::optional<std::string_view> next();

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

/// The rows of a delimited text as trimmed cells, with RFC 4180's quotes. Empty rows are passed
/// over, and so are the empty cells that end a row.
class Records {
 public:
  /// A `delimiter` of ' ' stands for any run of spaces and tabs.
  Records(const InputFile& file, const std::string& encoding, char delimiter);

  bool next();

  /// Good until the next call of `next`.
  [[nodiscard]] std::span<const std::string_view> cells() const { return cells_; }
  /// How many cells the row had, with the empty ones at its end.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// Where the row starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] const Lines& lines() const { return lines_; }

 private:
  void split(std::string_view line);
  void split_quoted(std::string_view line);
  [[nodiscard]] std::string_view take_quoted(std::string_view rest);
  [[nodiscard]] std::size_t cell_end(std::string_view text) const;

  Lines lines_;
  char delimiter_;
  std::vector<std::string_view> cells_;
  std::string unquoted_;
  std::vector<std::size_t> ends_;
  std::size_t width_ = 0;
  std::size_t line_ = 0;
};

}  // namespace pampero::formats
