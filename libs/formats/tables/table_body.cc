#include "formats/tables/table_body.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/tables/numbers.h"
#include "formats/tables/repeated_hours.h"
#include "formats/tables/row_times.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

class BodyReader {
 public:
  BodyReader(RowReader& rows, const TimeLayout& layout, Readings& readings, Findings& findings)
      : rows_(rows),
        layout_(layout),
        times_(rows, layout),
        readings_(readings),
        findings_(findings) {}

  void read() {
    const auto& sample = rows_.heading().sample;
    const std::size_t extra = layout_.extra_header_rows;
    const std::size_t last_header_line = extra > 0 ? sample[extra - 1].line : 0;
    while (rows_.next()) {
      if (rows_.line() <= last_header_line) continue;
      if (rows_.cut_short()) {
        warn("the file ends within this row, which is left out");
      } else if (const auto instants = times_.read()) {
        add_row(*instants);
      } else {
        pass_over_row();
      }
    }
    repeated_.settle(readings_.time, readings_.issue_time, readings_.file, findings_);
    if (passed_over_ > 1) {
      findings_.warnings.push_back(fmt::format("{}: in all, {} rows with no time are left out",
                                               readings_.file, passed_over_));
    }
  }

 private:
  void add_row(const TimeZone::Instants& instants) {
    if (instants.skipped && !has_values()) return;
    if (instants.skipped && !instants.starts_jump) {
      rows_.fail(
          fmt::format("clocks jumped over {} as daylight saving began; if this clock keeps one "
                      "offset all year, "
                      "give that in time_zone (--time-zone), such as UTC-3",
                      quote(times_.text())));
    }
    if (instants.skipped) jump_row_ = readings_.time.size();
    if (readings_.time.empty() && times_.short_year()) {
      warn(
          fmt::format("{} has a year of two digits, and is read as {}; if that is wrong, write the "
                      "year in full",
                      quote(times_.text()), format_time(instants.first)));
    }
    if (instants.first != instants.second)
      repeated_.add(readings_.time.size(), rows_.line(), instants);
    readings_.time.push_back(instants.first);
    if (layout_.issue_time) readings_.issue_time.push_back(read_issue_time());
    for (ReadColumn& column : readings_.columns) column.values.push_back(read_value(column));
    check_jump();
  }

  /// A clock that ignores daylight saving writes both the 02:00 and the 03:00 of the jump.
  void check_jump() const {
    const std::vector<Time>& time = readings_.time;
    const std::size_t row = time.size() - 1;
    if (!jump_row_ || row == 0 || row > *jump_row_ + 1 || time[row] != time[row - 1]) return;
    rows_.fail(
        "this row and the one before are the same instant, since clocks jumped forward here; "
        "if this clock keeps one offset all year, give that in time_zone (--time-zone), such "
        "as UTC-3");
  }

  double read_value(const ReadColumn& column) {
    if (column.variable == "wind_direction") {
      if (const auto bearing = read_compass_point(rows_.text(column.index))) return *bearing;
    }
    return rows_.number(column.index);
  }

  Time read_issue_time() {
    const std::string_view cell = rows_.text(*layout_.issue_time);
    if (readings_.issue_time.empty() || (!cell.empty() && cell != issue_text_)) {
      issue_text_ = cell;
      return rows_.time(*layout_.issue_time, layout_.issue_zone_name);
    }
    return readings_.issue_time.back();
  }

  [[nodiscard]] bool has_values() const {
    return std::ranges::any_of(readings_.columns, [&](const ReadColumn& column) {
      const auto [with_point, with_comma] = read_number(rows_.text(column.index));
      return with_point || with_comma;
    });
  }

  /// Totals, footnotes and a repeated row of units are no error. A damaged time is one.
  void pass_over_row() {
    const std::string text = times_.text();
    const auto words = split_words(fold(text));
    const bool is_summary =
        words.empty() || std::ranges::any_of(words, [](const std::string& word) {
          return is_among(
              word,
              "total totals subtotal sum summary average avg mean min minimum max maximum count "
              "totales suma promedio media minimo maximo resumen totais soma resumo");
        });
    if (!is_summary && has_values()) {
      rows_.fail(
          fmt::format("{} is not a time; correct it, or name the right column in columns "
                      "(--column time=HEADER)",
                      quote(text)));
    }
    if (++passed_over_ == 1)
      warn(fmt::format("{} is not a time, and the row is left out", quote(text)));
  }

  void warn(std::string_view problem) {
    findings_.warnings.push_back(fmt::format("{}: {}", rows_.place(), problem));
  }

  RowReader& rows_;
  const TimeLayout& layout_;
  RowTimes times_;
  Readings& readings_;
  Findings& findings_;
  RepeatedHours repeated_;
  std::string issue_text_;
  std::optional<std::size_t> jump_row_;
  std::size_t passed_over_ = 0;
};

void state_bounds(const std::vector<ReadColumn>& columns, RowReader& rows) {
  for (const ReadColumn& column : columns) {
    const Unit unit = column.unit.value_or(plain_unit(*quantity_of(column.variable)));
    // With no unit stated, these may well be in pascals or kilowatts.
    const bool may_be_large = !column.unit && is_among(column.variable, "pressure power setpoint");
    if (unit.is_energy || may_be_large) continue;
    rows.expect_at_most(column.index, (most_possible(unit.quantity) - unit.offset) / unit.scale);
  }
}

}  // namespace

void read_body(RowReader& rows, const TimeLayout& layout, Readings& readings, Findings& findings) {
  state_bounds(readings.columns, rows);
  BodyReader(rows, layout, readings, findings).read();
}

}  // namespace pampero::formats
