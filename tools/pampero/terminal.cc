#include "tools/pampero/terminal.h"

#include <fmt/core.h>

#include <algorithm>

namespace pampero::cli {
namespace {

/// Control characters in a user's text would move the cursor or recolour the terminal.
std::string printable(std::string text) {
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return text;
}

std::size_t characters_in(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](unsigned char byte) { return (byte & 0xc0) != 0x80; });
}

bool is_number_or_blank(std::string_view cell) {
  return cell.empty() || std::string_view("0123456789+-").contains(cell.front());
}

}  // namespace

v1::ReportTable start_table(const std::string& title, std::initializer_list<const char*> columns) {
  v1::ReportTable table;
  table.set_title(title);
  for (const char* column : columns) table.add_columns(column);
  return table;
}

void add_row(v1::ReportTable& table, std::initializer_list<std::string> cells) {
  v1::ReportRow& row = *table.add_rows();
  for (const std::string& cell : cells) row.add_cells(cell);
}

void print_table(const v1::ReportTable& table) {
  std::vector<std::size_t> widths;
  std::vector<bool> numeric;
  for (int column = 0; column < table.columns_size(); ++column) {
    widths.push_back(characters_in(table.columns(column)));
    numeric.push_back(column > 0);
    for (const auto& row : table.rows()) {
      if (column >= row.cells_size()) continue;
      widths.back() = std::max(widths.back(), characters_in(row.cells(column)));
      if (!is_number_or_blank(row.cells(column))) numeric.back() = false;
    }
  }
  const auto print_row = [&](const auto& cells) {
    std::string line;
    for (int i = 0; i < std::min(cells.size(), table.columns_size()); ++i) {
      const std::string padding(widths[i] - characters_in(cells[i]), ' ');
      line += (numeric[i] ? padding + printable(cells[i]) : printable(cells[i]) + padding) + "  ";
    }
    fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  };
  if (!table.title().empty()) fmt::print("{}\n", printable(table.title()));
  print_row(table.columns());
  for (const auto& row : table.rows()) print_row(row.cells());
  fmt::print("\n");
}

void print_fit_report(const v1::FitReport& report) {
  for (const auto& section : report.sections()) {
    fmt::print("== {}: {}\n", printable(section.subject()), section.title());
    for (const auto& note : section.notes()) fmt::print("{}\n", printable(note));
    for (const auto& warning : section.warnings()) fmt::print("Warning: {}\n", printable(warning));
    if (!section.removals().empty()) {
      fmt::print("Quality control, of {} records, removed:\n", section.records());
    }
    for (const auto& removal : section.removals()) {
      fmt::print("{:>9}  {}\n", removal.count(), removal.reason());
    }
    fmt::print("\n");
    for (const auto& table : section.tables()) print_table(table);
  }
}

}  // namespace pampero::cli
