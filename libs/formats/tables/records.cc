#include "formats/tables/records.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "formats/tables/limits.h"

namespace pampero::formats {
namespace {

/// What to tell someone who gave a file that is not text; empty for text.
std::string_view binary_format_advice(std::string_view start) {
  if (start.starts_with("PK\x03\x04")) {
    return "this is an Excel workbook or a zip archive; save it as CSV, or unpack it";
  }
  if (start.starts_with("\xD0\xCF\x11\xE0")) return "this is an Excel workbook; save it as CSV";
  if (start.starts_with("\x89HDF") || start.starts_with("CDF\x01") || start.starts_with("PAR1") ||
      start.starts_with("%PDF") || start.substr(0, 64).contains('\0')) {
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
  if (const std::string& known = evident.empty() ? encoding : evident;
      !known.empty() && known != "UTF-8") {
    decoder_.emplace(known);
  }
  append(start);
  if (const auto advice = binary_format_advice(text_); !advice.empty()) fail(1, advice);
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
    : lines_(file, encoding), delimiter_(delimiter) {}

bool Records::next() {
  do {
    cells_.clear();
    const auto text = lines_.next();
    if (!text) return false;
    line_ = lines_.number();
    // A logger that loses power leaves a run of zeros in front of its next line.
    const std::string_view line =
        text->starts_with('\0') ? without_leading(*text, {"\0", 1}) : *text;
    if (delimiter_ == ' ' || line.contains('"')) {
      split_quoted(line);
    } else {
      split(line);
    }
    width_ = cells_.size();
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  } while (cells_.empty());
  if (cells_.size() > kMostColumns) {
    lines_.fail(line_, fmt::format("the row is over the limit of {} columns; keep only those "
                                   "that are needed",
                                   kMostColumns));
  }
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
      const auto more = lines_.next();
      if (!more || unquoted_.size() + ends_.size() > kMostLineBytes) {
        lines_.fail(line_, "a quote opens here and is never closed; close it or remove it");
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
  if (lines_.number() != line_ && !trim(rest.substr(0, cell_end(rest))).empty()) {
    lines_.fail(line_,
                "a quote opens here and is not closed at a cell's end; close it or remove it");
  }
  return rest;
}

std::size_t Records::cell_end(std::string_view text) const {
  return std::min(delimiter_ == ' ' ? text.find_first_of(" \t") : text.find(delimiter_),
                  text.size());
}

}  // namespace pampero::formats
