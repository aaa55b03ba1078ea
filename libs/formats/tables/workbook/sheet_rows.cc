#include "formats/tables/workbook/sheet_rows.h"

#include <fmt/core.h>

#include <charconv>

#include "core/error.h"
#include "formats/tables/limits.h"

namespace pampero::formats {
namespace {

template <typename Number>
std::optional<Number> stored_number(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc{} || end != text.end()) return std::nullopt;
  return number;
}

void set_cell(std::vector<std::string_view>& cells, std::vector<CellKind>& kinds,
              std::size_t column, std::string_view text, CellKind kind) {
  if (column >= cells.size()) {
    cells.resize(column + 1);
    kinds.resize(column + 1, CellKind::kText);
  }
  cells[column] = text;
  kinds[column] = kind;
}

}  // namespace

SheetRows::SheetRows(std::shared_ptr<const Sheet> sheet)
    : XmlReader(sheet->book->archive, sheet->part),
      sheet_(std::move(sheet)),
      book_(*sheet_->book) {}

std::size_t SheetRows::next(std::vector<std::string_view>& cells, std::vector<CellKind>& kinds) {
  cells.clear();
  kinds.clear();
  while (taken_ == ready_) {
    taken_ = ready_ = 0;
    if (!read_piece()) return 0;
  }
  const Row& row = rows_[taken_++];
  std::size_t bytes = 0;
  for (const Cell& cell : row.cells) {
    const std::string_view all = cell.is_shared ? book_.strings : row.text;
    set_cell(cells, kinds, cell.column, all.substr(cell.begin, cell.end - cell.begin), cell.kind);
    bytes += cell.end - cell.begin;
  }
  if (bytes > kMostLineBytes) {
    throw InputError(fmt::format("{}:{}: the row is over the limit of {} MiB; is this a table?",
                                 book_.archive.name(), row.number, kMostLineBytes >> 20));
  }
  if (!sheet_->merged.empty()) carry_merged(row.number, cells, kinds);
  given_bytes_ += bytes + cells.size();
  book_.archive.check_unpacked(given_bytes_);
  return row.number;
}

std::vector<std::pair<std::size_t, std::string_view>> SheetRows::literals() const {
  std::vector<std::pair<std::size_t, std::string_view>> shown;
  for (const Cell& cell : rows_[taken_ - 1].cells) {
    const auto literal = book_.literals.find(cell.style);
    if (cell.kind == CellKind::kNumber && literal != book_.literals.end())
      shown.emplace_back(cell.column, literal->second);
  }
  return shown;
}

void SheetRows::carry_merged(std::uint32_t row, std::vector<std::string_view>& cells,
                             std::vector<CellKind>& kinds) {
  std::erase_if(carried_, [&](const Carried& each) { return each.range.last.row < row; });
  const std::vector<MergedCells>& merged = sheet_->merged;
  for (; next_merge_ < merged.size() && merged[next_merge_].first.row <= row; ++next_merge_) {
    const auto& [first, last] = merged[next_merge_];
    // An energy that spans four rows is not that of each.
    if (first.row != row || last.row <= row || first.column >= cells.size() ||
        is_stored_number(kinds[first.column]) || cells[first.column].empty()) {
      continue;
    }
    carried_.push_back({{first, last}, std::string(cells[first.column]), kinds[first.column]});
    book_.archive.check_unpacked(given_bytes_ += cells[first.column].size());
  }
  for (const Carried& each : carried_) {
    set_cell(cells, kinds, each.range.first.column, each.text, each.kind);
    given_bytes_ += each.text.size();
  }
}

void SheetRows::on_open(std::string_view name, Attributes attributes) {
  if (name == "c") {
    open_cell(attributes);
  } else if (name == "v" || name == "t") {
    in_value_ = !in_phonetics_;
  } else if (name == "row") {
    row_.number =
        std::max(row_.number + 1, stored_number<std::uint32_t>(attributes["r"]).value_or(0));
    next_column_ = 0;
  } else if (name == "f") {
    has_formula_ = true;
  } else if (name == "rPh") {
    in_phonetics_ = true;
  }
}

void SheetRows::open_cell(Attributes attributes) {
  std::size_t style = 0;
  type_.clear();
  // One pass, since there are millions of cells.
  for (const char** pair = attributes.pairs; *pair != nullptr; pair += 2) {
    const char name = pair[0][1] == '\0' ? pair[0][0] : '\0';
    if (name == 's') style = stored_number<std::size_t>(pair[1]).value_or(0);
    if (name == 't') type_ = pair[1];
    if (name != 'r') continue;
    if (const auto place = read_cell_place(pair[1])) next_column_ = place->column;
  }
  style_ = style;
  format_ = style < book_.formats.size() ? book_.formats[style] : CellFormat::kNumber;
  cell_begin_ = row_.text.size();
  has_formula_ = false;
}

void SheetRows::on_text(std::string_view text) {
  if (!in_value_) return;
  row_.text += text;
  if (row_.text.size() > kMostLineBytes) {
    throw InputError(fmt::format("{}:{}: the row is over the limit of {} MiB; is this a table?",
                                 book_.archive.name(), row_.number, kMostLineBytes >> 20));
  }
}

void SheetRows::on_close(std::string_view name) {
  in_value_ = false;
  if (name == "c") {
    close_cell();
  } else if (name == "rPh") {
    in_phonetics_ = false;
  } else if (name == "row" && !row_.cells.empty()) {
    if (ready_ == rows_.size()) rows_.emplace_back();
    const std::uint32_t number = row_.number;
    std::swap(row_, rows_[ready_++]);
    row_.number = number;
    row_.text.clear();
    row_.cells.clear();
    cell_begin_ = 0;
  }
}

void SheetRows::close_cell() {
  Cell cell{next_column_++, CellKind::kText, false, cell_begin_, 0, style_};
  const std::string_view value = std::string_view(row_.text).substr(cell_begin_);
  if (value.empty()) {
    if (!has_formula_ || type_ == "str") return;
    cell.kind = CellKind::kUncalculated;
    row_.text += "=...";
  } else if (type_.empty() || type_ == "n") {
    cell.kind = finish_number();
  } else if (type_ == "b") {
    row_.text.replace(cell_begin_, std::string::npos, value == "0" ? "FALSE" : "TRUE");
  }
  cell.end = row_.text.size();
  if (type_ == "s" && cell.kind == CellKind::kText) {
    const auto index = stored_number<std::size_t>(trim(value));
    if (!index || *index >= book_.string_ends.size())
      book_.archive.fail_as_damaged("a cell's text is not among its strings");
    cell = {cell.column, cell.kind, true, *index == 0 ? 0 : book_.string_ends[*index - 1],
            book_.string_ends[*index]};
  }
  if (cell.column >= kMostColumns || row_.cells.size() >= kMostColumns) {
    throw InputError(fmt::format(
        "{}:{}: the row is over the limit of {} columns; keep only those that are needed",
        book_.archive.name(), row_.number, kMostColumns));
  }
  row_.cells.push_back(cell);
}

CellKind SheetRows::finish_number() {
  if (format_ == CellFormat::kNumber) return CellKind::kNumber;
  if (format_ == CellFormat::kPercentage) return CellKind::kPercentage;
  const std::size_t end = row_.text.size();
  const auto days = stored_number<double>(std::string_view(row_.text).substr(cell_begin_));
  if (!days || !append_day_count(*days, format_, book_.from_1904, row_.text))
    return CellKind::kNumber;
  row_.text.erase(cell_begin_, end - cell_begin_);
  return CellKind::kText;
}

}  // namespace pampero::formats
