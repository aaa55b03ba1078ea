#include "formats/tables/table_body.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/limits.h"
#include "formats/tables/numbers.h"
#include "formats/tables/repeated_hours.h"
#include "formats/tables/row_times.h"
#include "formats/tables/weather_columns.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

class BodyReader {
 public:
  BodyReader(RowReader& rows, const BodyPlan& plan, Findings& findings)
      : rows_(rows),
        plan_(plan),
        layout_(plan.layout),
        times_(rows, plan.layout, plan.options.interval),
        units_(rows, plan.blank.columns, plan.unit_columns, plan.options),
        findings_(findings) {}

  std::vector<Readings> read() {
    const auto& sample = rows_.heading().sample;
    const std::size_t extra = layout_.extra_header_rows;
    const std::size_t last_header_line = extra > 0 ? sample[extra - 1].line : 0;
    while (rows_.next()) {
      if (rows_.line() <= last_header_line) continue;
      if (rows_.cut_short()) {
        warn("the file ends within this row, which is left out");
      } else {
        read_row();
      }
    }
    report_left_out();
    std::vector<Readings> all;
    for (Series& series : series_) {
      Readings& readings = all.emplace_back(std::move(series.readings));
      series.repeated.settle(readings.time, readings.issue_time, readings.file, findings_);
    }
    if (all.empty()) all.push_back(plan_.blank);
    return all;
  }

 private:
  struct Series {
    Readings readings;
    RepeatedHours repeated;
    std::string issue_text;
    std::optional<std::size_t> jump_row;
  };

  void read_row() {
    const auto instants = times_.read();
    if (plan_.keep == Keep::kWanted && !plan_.series.is_wanted(rows_)) {
      ++unwanted_;
      return;
    }
    try {
      if (instants) {
        add_row(*instants, current_series());
      } else {
        pass_over_row();
      }
    } catch (const InputError&) {
      // One site's bad cell must not stop the others.
      if (plan_.keep == Keep::kWanted) throw;
      current_series().readings.is_faulty = true;
    }
  }

  Series& current_series() {
    if (plan_.series.columns().empty() && !series_.empty()) return series_.front();
    plan_.series.label(rows_, label_);
    const auto [place, is_new] = places_.try_emplace({label_.where, label_.device}, series_.size());
    if (place->second >= kMostSeries) {
      rows_.fail(
          fmt::format("the table is over the limit of {} series; do where (--where) and "
                      "sum_over (--sum-over) name the right columns?",
                      kMostSeries));
    }
    if (is_new) plan_.series.label(rows_, series_.emplace_back(Series{plan_.blank}).readings);
    return series_[place->second];
  }

  void report_left_out() {
    const std::string& file = plan_.blank.file;
    if (passed_over_ > 1) {
      findings_.warnings.push_back(
          fmt::format("{}: in all, {} rows with no time are left out", file, passed_over_));
    }
    if (in_jump_ > 0) {
      findings_.warnings.push_back(fmt::format(
          "{}: {} empty row(s) in the hour that clocks jumped over are left out", file, in_jump_));
    }
    if (unwanted_ > 0) {
      findings_.notes.push_back(
          fmt::format("{} row(s) of other series are left out, as where asks", unwanted_));
    }
  }

  void add_row(const TimeZone::Instants& instants, Series& series) {
    Readings& readings = series.readings;
    if (instants.skipped && !has_values()) {
      ++in_jump_;
      return;
    }
    if (instants.skipped && !instants.starts_jump) {
      rows_.fail(
          fmt::format("clocks jumped over {} as daylight saving began; if this clock keeps one "
                      "offset all year, "
                      "give that in time_zone (--time-zone), such as UTC-3",
                      quote(times_.text())));
    }
    if (readings.is_faulty) return;
    if (instants.skipped) series.jump_row = readings.time.size();
    if (series_.front().readings.time.empty() && times_.short_year()) {
      warn(
          fmt::format("{} has a year of two digits, and is read as {}; if that is wrong, write the "
                      "year in full",
                      quote(times_.text()), format_time(instants.first)));
    }
    if (layout_.issue_time) readings.issue_time.push_back(read_issue_time(series));
    if (instants.first != instants.second)
      series.repeated.add(readings.time.size(), rows_.line(), instants);
    readings.time.push_back(instants.first);
    if ((layout_.is_period || layout_.end) && !readings.interval)
      readings.lengths.push_back(static_cast<double>(times_.length().count()));
    for (std::size_t place = 0; place < readings.columns.size(); ++place) {
      ReadColumn& column = readings.columns[place];
      column.values.push_back(read_value(place, column));
    }
    check_jump(series);
  }

  /// A clock that ignores daylight saving writes both the 02:00 and the 03:00 of the jump.
  void check_jump(const Series& series) const {
    const std::vector<Time>& time = series.readings.time;
    const std::size_t row = time.size() - 1;
    if (!series.jump_row || row == 0 || row > *series.jump_row + 1 || time[row] != time[row - 1])
      return;
    rows_.fail(
        "this row and the one before are the same instant, since clocks jumped forward here; "
        "if this clock keeps one offset all year, give that in time_zone (--time-zone), such "
        "as UTC-3");
  }

  double read_value(std::size_t place, ReadColumn& column) {
    if (column.variable.starts_with(kOtherColumn)) return read_other_cell(rows_, column);
    if (column.variable == "wind_direction") {
      if (const auto bearing = read_compass_point(rows_.text(column.index))) return *bearing;
    }
    const double value = units_.read(place, column);
    // A historian leaves a cell empty when nothing changed, so a stated gap must differ from that.
    constexpr double kFiller = -9999;
    const bool is_stated_gap = plan_.blank.stamp == StampAt::kChange && is_missing(value) &&
                               !rows_.text(column.index).empty();
    return is_stated_gap ? kFiller : value;
  }

  Time read_issue_time(Series& series) {
    const std::string_view cell = rows_.text(*layout_.issue_time);
    const std::vector<Time>& earlier = series.readings.issue_time;
    if (earlier.empty() || (!cell.empty() && cell != series.issue_text)) {
      series.issue_text = cell;
      return rows_.time(*layout_.issue_time, layout_.issue_zone_name);
    }
    return earlier.back();
  }

  [[nodiscard]] bool has_values() const {
    return std::ranges::any_of(plan_.blank.columns, [&](const ReadColumn& column) {
      const auto [with_point, with_comma] = read_number(split_unit(rows_.text(column.index)).first);
      return (with_point || with_comma) && !column.variable.starts_with(kOtherColumn);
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
              "totales suma promedio media minimo maximo resumen totais soma resumo summe gesamt "
              "mittelwert totale somme moyenne totaal");
        });
    if (!is_summary && has_values()) {
      rows_.fail(
          fmt::format("{} is not a time; correct it, or name the right column in columns "
                      "(--column time=HEADER)",
                      quote(text)));
    }
    if (!has_values() && units_.take_heading(plan_.blank.columns)) {
      findings_.notes.push_back(fmt::format("line {} states the units anew", rows_.line()));
      return;
    }
    if (++passed_over_ == 1)
      warn(fmt::format("{} is not a time, and the row is left out", quote(text)));
  }

  void warn(std::string_view problem) {
    findings_.warnings.push_back(fmt::format("{}: {}", rows_.place(), problem));
  }

  RowReader& rows_;
  const BodyPlan& plan_;
  const TimeLayout& layout_;
  RowTimes times_;
  RowUnits units_;
  Findings& findings_;
  std::vector<Series> series_;
  std::map<std::pair<std::vector<std::string>, std::string>, std::size_t> places_;
  /// Only its labels are used.
  Readings label_;
  std::size_t passed_over_ = 0;
  std::size_t in_jump_ = 0;
  std::size_t unwanted_ = 0;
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

std::vector<Readings> read_body(RowReader& rows, const BodyPlan& plan, Findings& findings) {
  state_bounds(plan.blank.columns, rows);
  return BodyReader(rows, plan, findings).read();
}

}  // namespace pampero::formats
