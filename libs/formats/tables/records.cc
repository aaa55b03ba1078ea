#include "formats/tables/records.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/error.h"
#include "formats/tables/limits.h"
#include "formats/tables/words.h"
#include "formats/tables/workbook/sheet_rows.h"

namespace pampero::formats {
namespace {

/// What to tell someone who gave a file that is not text; empty for text.
std::string_view binary_format_advice(std::string_view start) {
  if (start.starts_with("PK\x03\x04")) return "this is a workbook or a zip archive; save it as CSV";
  if (start.starts_with("\xD0\xCF\x11\xE0")) {
    return "this is an old Excel workbook (.xls) or one with a password, which is not read; save "
           "it as .xlsx or CSV, with no password";
  }
  if (start.starts_with("PAR1")) {
    return "this is a Parquet file, which is not read; save it as CSV, as with "
           "pandas.read_parquet(FILE).to_csv(...)";
  }
  const std::string top = fold(trim(start.substr(0, 16)));
  if (std::ranges::any_of(std::array{"<?xml", "<html", "<!doctype", "<table"},
                          [&](const char* tag) { return top.starts_with(tag); })) {
    return "this is HTML or XML, as some portals hand out under the name .xls; open it in a "
           "spreadsheet, and save it as .xlsx or CSV";
  }
  if (start.starts_with("\x89HDF") || start.starts_with("CDF\x01") || start.starts_with("%PDF") ||
      start.substr(0, 64).contains('\0')) {
    return "this is not a text table; save it as CSV";
  }
  return "";
}

std::string_view without_leading(std::string_view text, std::string_view blanks) {
  return text.substr(std::min(text.find_first_not_of(blanks), text.size()));
}

}  // namespace

Lines::Lines(const InputFile& file, const std::string& encoding)
    : name_(file.path.string()), bytes_(file) {
  const std::string_view start = bytes_.next();
  const std::string evident = evident_encoding(start);
  encoding_ = evident.empty() ? encoding : evident;
  if (!encoding_.empty() && encoding_ != "UTF-8") decoder_.emplace(encoding_);
  append(start);
  if (const auto advice = binary_format_advice(text_); !advice.empty()) fail(1, advice);
}

void Lines::skip_to(TextOffset offset) {
  if (!bytes_.skip_to(offset.byte)) return;
  if (decoder_) decoder_.emplace(encoding_);
  text_.clear();
  begin_ = 0;
  after_return_ = false;
  number_ = offset.lines;
  static_cast<void>(next());
}

bool Lines::append(std::string_view piece) {
  if (decoder_) {
    decoder_->decode(piece, text_);
  } else {
    text_ += piece;
  }
  return !piece.empty();
}

std::optional<std::string_view> Lines::next() {
  std::size_t end = begin_;
  unsigned char all_bits = 0;
  while (true) {
    if (after_return_ && end < text_.size()) {
      after_return_ = false;
      if (text_[end] == '\n') begin_ = ++end;
    }
    const std::string_view text = text_;
    for (; end < text.size() && text[end] != '\n' && text[end] != '\r'; ++end) {
      all_bits |= static_cast<unsigned char>(text[end]);
    }
    if (end - begin_ > kMostLineBytes) {
      fail(number_ + 1, fmt::format("the line is over the limit of {} MiB; is this a table?",
                                    kMostLineBytes >> 20));
    }
    if (end < text.size()) break;
    text_.erase(0, begin_);
    end -= std::exchange(begin_, 0);
    if (append(bytes_.next())) continue;
    if (text_.empty()) return std::nullopt;
    unterminated_ = true;
    text_ += '\n';
  }
  const std::string_view line = std::string_view(text_).substr(begin_, end - begin_);
  after_return_ = text_[end] == '\r';
  begin_ = end + 1;
  ++number_;
  assumed_ = false;
  return all_bits < 0x80 ? line : as_utf8(line);
}

std::string_view Lines::as_utf8(std::string_view line) {
  // Files that were joined have a mark at the start of each.
  while (line.starts_with("\uFEFF")) line.remove_prefix(3);
  if (is_utf8(line)) return line;
  if (!western_) western_.emplace("WINDOWS-1252");
  assumed_ = true;
  decoded_line_.clear();
  western_->decode(line, decoded_line_);
  return decoded_line_;
}

void Lines::fail(std::size_t line, std::string_view problem) const {
  throw InputError(fmt::format("{}:{}: {}", name_, line, problem));
}

Records::Records(const InputFile& file, const std::string& encoding, char delimiter)
    : lines_(std::in_place, file, encoding), delimiter_(delimiter) {}

Records::Records(std::shared_ptr<const Sheet> sheet)
    : sheet_(std::make_shared<SheetRows>(std::move(sheet))) {}

bool Records::next() {
  do {
    if (!(sheet_ ? read_sheet_row() : read_text_row())) return false;
    width_ = cells_.size();
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  } while (cells_.empty());
  if (lines_ && cells_.size() > kMostColumns) {
    lines_->fail(line_, fmt::format("the row is over the limit of {} columns; keep only those "
                                    "that are needed",
                                    kMostColumns));
  }
  return true;
}

void Records::skip_to(TextOffset offset) {
  if (lines_) lines_->skip_to(offset);
}

bool Records::read_text_row() {
  cells_.clear();
  const auto text = lines_->next();
  if (!text) return false;
  line_ = lines_->number();
  // A logger that loses power leaves a run of zeros in front of its next line.
  const std::string_view line = text->starts_with('\0') ? without_leading(*text, {"\0", 1}) : *text;
  if (delimiter_ == ' ' || line.contains('"')) {
    split_quoted(line);
  } else {
    split(line);
  }
  return true;
}

bool Records::read_sheet_row() {
  const std::size_t row = sheet_->next(cells_, kinds_);
  if (row == 0) return false;
  line_ = row;
  for (std::string_view& cell : cells_) cell = trim(cell);
  return true;
}

void Records::split(std::string_view line) {
  std::size_t begin = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] != delimiter_) continue;
    const std::string_view cell(line.data() + begin, i - begin);
    const bool is_bare =
        cell.empty() || (is_visible_ascii(cell.front()) && is_visible_ascii(cell.back()));
    cells_.push_back(is_bare ? cell : trim(cell));
    begin = i + 1;
  }
}

void Records::split_quoted(std::string_view line) {
  unquoted_.clear();
  ends_.clear();
  while (true) {
    line = without_leading(line, delimiter_ == '\t' ? " " : " \t");
    // Spreadsheets write ="007" to keep a number as text.
    if (line.starts_with("=\"")) line.remove_prefix(1);
    if (line.starts_with('"')) line = take_quoted(line.substr(1));
    const std::size_t end = cell_end(line);
    unquoted_ += line.substr(0, end);
    ends_.push_back(unquoted_.size());
    if (end == line.size()) break;
    line.remove_prefix(end + 1);
  }
  std::size_t begin = 0;
  for (const std::size_t end : ends_) {
    cells_.push_back(trim(std::string_view(unquoted_).substr(begin, end - begin)));
    begin = end;
  }
}

/// Appends the text up to the closing quote, which may be lines away, and returns what follows.
std::string_view Records::take_quoted(std::string_view rest) {
  while (true) {
    const std::size_t mark = rest.find('"');
    unquoted_ += rest.substr(0, mark);
    if (mark == std::string_view::npos) {
      const auto more = lines_->next();
      if (!more || unquoted_.size() + ends_.size() > kMostLineBytes) {
        lines_->fail(line_, "a quote opens here and is never closed; close it or remove it");
      }
      unquoted_ += '\n';
      rest = *more;
      continue;
    }
    rest.remove_prefix(mark + 1);
    if (!rest.starts_with('"')) break;
    unquoted_ += '"';
    rest.remove_prefix(1);
  }
  // Two stray quotes would otherwise swallow the rows between them.
  if (lines_->number() != line_ && !trim(rest.substr(0, cell_end(rest))).empty()) {
    lines_->fail(line_,
                 "a quote opens here and is not closed at a cell's end; close it or remove it");
  }
  return rest;
}

std::size_t Records::cell_end(std::string_view text) const {
  return std::min(delimiter_ == ' ' ? text.find_first_of(" \t") : text.find(delimiter_),
                  text.size());
}

}  // namespace pampero::formats
