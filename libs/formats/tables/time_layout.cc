#include "formats/tables/time_layout.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "formats/tables/numbers.h"
#include "formats/tables/stamps.h"
#include "formats/tables/time_candidate.h"
#include "formats/tables/title_facts.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// Units and the names of statistics have no cell that is a number, a date or a time.
bool is_row_of_data(const TextRow& row) {
  return std::ranges::any_of(row.cells, [](const std::string& cell) {
    return !cell.empty() &&
           (read_number(cell).with_point || read_stamp(cell) || split_period(cell));
  });
}

TimeLayout::BareClock bare_clock_of(std::size_t column, std::span<const TextRow> rows) {
  double most = 0;
  bool has_fraction = false;
  for (const TextRow& row : rows) {
    const std::string_view cell = row.cell(column);
    if (cell.size() > 2 && std::ranges::all_of(cell, absl::ascii_isdigit)) {
      return TimeLayout::BareClock::kHoursAndMinutes;
    }
    const auto [with_point, with_comma] = read_number(cell);
    most = std::max(most, std::min(with_point.value_or(1e9), with_comma.value_or(1e9)));
    has_fraction = has_fraction || cell.find_first_of(".,") != std::string_view::npos;
  }
  if (most > 25 && !has_fraction) return TimeLayout::BareClock::kHoursAndMinutes;
  return has_fraction && most <= 1 ? TimeLayout::BareClock::kShareOfDay
                                   : TimeLayout::BareClock::kHours;
}

class LayoutFinder {
 public:
  LayoutFinder(const TextRow& header, std::span<const TextRow> rows, const TableOptions& options)
      : rows_(rows), options_(options) {
    constexpr std::size_t kRowsJudged = 12;
    for (std::size_t i = 0; i < header.cells.size(); ++i) {
      candidates_.emplace_back(i, header.cells[i], rows.first(std::min(rows.size(), kRowsJudged)));
    }
  }

  std::optional<TimeLayout> find() {
    layout_.issue_time =
        named("issue_time", [&](const auto& c) { return c.is_issue() && is_date(c); });
    find_cfgrib_times();
    find_date();
    if (!layout_.date) find_date_parts();
    if (layout_.date || layout_.year) {
      find_clock();
      find_other_end();
      if (!rows_.empty()) find_numbering();
    } else if (!find_lead()) {
      layout_.date = named("time", [](const auto& c) {
        return c.is_called("time timestamp datetime date fecha data");
      });
      layout_.is_borne_out = false;
      if (!layout_.date) return std::nullopt;
    }
    if (rows_.empty()) layout_.is_borne_out = false;
    layout_.zone = called("timezone tz zone utcoffset offset zonahoraria fusohorario");
    read_headers();
    return layout_;
  }

 private:
  using Column = TimeLayout::Column;

  template <typename Test>
  [[nodiscard]] Column first_that(Test test) const {
    const auto taken = layout_.columns();
    const auto found = std::ranges::find_if(candidates_, [&](const TimeCandidate& c) {
      return std::ranges::count(taken, c.column()) == 0 && test(c);
    });
    return found == candidates_.end() ? Column{} : found->column();
  }

  [[nodiscard]] Column called(std::string_view list) const {
    return first_that([&](const TimeCandidate& c) { return c.is_called(list); });
  }

  /// The column that the user gave for `role`, or else the first that passes `test`.
  template <typename Test>
  [[nodiscard]] Column named(std::string_view role, Test test) const {
    const auto given = options_.columns.find(role);
    if (given == options_.columns.end()) return first_that(test);
    return first_that([&](const TimeCandidate& c) {
      return !given->second.empty() && (to_key(c.header()) == to_key(given->second) ||
                                        std::to_string(c.column() + 1) == given->second);
    });
  }

  /// With no rows, as in a file that a logger has just begun, the header must do.
  [[nodiscard]] bool is_date(const TimeCandidate& c) const {
    return rows_.empty() ? c.speaks_of_time() : c.holds_dates();
  }

  /// In what cfgrib exports, `time` is the run's start, and all is in UTC.
  void find_cfgrib_times() {
    if (layout_.issue_time || options_.columns.contains("issue_time") ||
        options_.columns.contains("time")) {
      return;
    }
    const Column start = called("time");
    const Column valid = called("validtime");
    if (!start || !valid || !is_date(candidates_[*start]) || !is_date(candidates_[*valid])) return;
    const bool start_repeats = rows_.size() > 1 && rows_[0].cell(*start) == rows_[1].cell(*start);
    if (!start_repeats && !called("step")) return;
    layout_.issue_time = start;
    if (called("step")) layout_.zone_name = "UTC";
  }

  void find_date() {
    const auto none = [](const TimeCandidate&) { return false; };
    layout_.date = named("date", none);
    if (const Column time = named("time", none);
        time && !layout_.date && is_date(candidates_[*time])) {
      layout_.date = time;
    }
    if (layout_.date || options_.columns.contains("date")) return;
    int best = -1;
    for (const TimeCandidate& c : candidates_) {
      if (c.column() == layout_.issue_time || !is_date(c)) continue;
      const int rank = (c.is_called("time") ? 16 : 0) + (c.speaks_of_time() ? 8 : 0) +
                       (c.has_time_of_day() ? 4 : 0) + (c.tells_zone() ? 2 : 0) +
                       (c.is_start() ? 1 : 0);
      if (rank > best) std::tie(best, layout_.date) = std::pair(rank, c.column());
    }
    // A lone "reference time" is the row's own, unless a lead goes with it.
    if (!layout_.date && layout_.issue_time && !lead_column() &&
        !candidates_[*layout_.issue_time].says("issue issued") &&
        !options_.columns.contains("issue_time")) {
      layout_.date = std::exchange(layout_.issue_time, std::nullopt);
    }
  }

  void find_date_parts() {
    const Column year = called("year yr yyyy ano anio");
    const Column month = called("month mo mon mm mes");
    const Column day = called("day dy dd dia");
    const Column day_of_year = called("doy dayofyear jday julianday diajuliano");
    if (!year || (!day && !day_of_year) || (!month && !day_of_year)) return;
    layout_.year = year;
    if (month && day) {
      std::tie(layout_.month, layout_.day) = std::pair(month, day);
    } else {
      layout_.day_of_year = day_of_year;
    }
  }

  void find_clock() {
    if (layout_.date && candidates_[*layout_.date].has_time_of_day()) return;
    layout_.clock = named("time", [](const auto& c) { return c.holds_clocks() && !c.is_issue(); });
    if (!layout_.clock) return;
    layout_.minute = called("minute minutes min mi mn mm minuto minutos");
    layout_.second = called("second seconds sec ss segundo segundos");
    layout_.bare_clock = bare_clock_of(*layout_.clock, rows_);
  }

  [[nodiscard]] Column lead_column() const {
    return named("lead", [](const TimeCandidate& c) {
      return c.says("lead leadtime horizon horizonte step hors fhr forecasthour");
    });
  }

  bool find_lead() {
    if (layout_.issue_time) layout_.lead = lead_column();
    if (layout_.lead && candidates_[*layout_.lead].says("min minutes minutos")) {
      layout_.lead_unit = std::chrono::minutes{1};
    }
    return layout_.lead.has_value();
  }

  void read_headers() {
    for (const std::size_t column : layout_.columns()) {
      const TimeCandidate& c = candidates_[column];
      if (c.speaks_of_time() || column == layout_.year) ++layout_.named_columns;
      if (column == layout_.issue_time && !layout_.lead) {
        layout_.issue_zone_name = zone_in_text(c.header());
        continue;
      }
      if (layout_.zone_name.empty()) layout_.zone_name = zone_in_text(c.header());
      if (c.is_start() != c.is_end())
        layout_.stamp = c.is_start() ? StampAt::kStart : StampAt::kEnd;
      const std::string letters = absl::StrJoin(header_words(c.header()), "");
      if (letters.contains("ddmmyy") || letters.contains("ddmmaa"))
        layout_.date_order = DateOrder::kDayFirst;
      // ENTSO-E's headers. A download of one day has no date that would show the order.
      if (c.says("mtu isp") || letters.starts_with("imbalancesettlementperiod"))
        layout_.date_order = DateOrder::kDayFirst;
      if (letters.contains("mmddyy")) layout_.date_order = DateOrder::kMonthFirst;
    }
    const Column timed = layout_.clock ? layout_.clock : layout_.date;
    if (!timed || rows_.empty()) return;
    layout_.is_period = candidates_[*timed].usual_period().has_value();
    if (layout_.is_period) read_zone_of_period(rows_[0].cell(*timed));
    // A bare date names the day that it begins.
    const auto stamp = read_stamp(rows_[0].cell(*timed));
    if (layout_.is_period || layout_.end ||
        (stamp && !stamp->clock && !layout_.clock && !candidates_[*timed].has_time_of_day() &&
         !layout_.stamp)) {
      layout_.stamp = StampAt::kStart;
    }
    if (layout_.numbering == TimeLayout::Numbering::kPeriods) layout_.stamp = StampAt::kEnd;
  }

  /// Portals write "(CET)" after a period in summer too, and mean civil time.
  void read_zone_of_period(std::string_view cell) {
    const std::string_view end = split_period(cell)->second;
    const std::string named = zone_in_text(end.substr(std::min(end.rfind(' '), end.size())));
    const std::string_view civil = civil_zone_of(named);
    layout_.zone_follows_period = civil.empty();
    if (civil.empty() || !layout_.zone_name.empty() || clock_in(split_period(cell)->first)->offset)
      return;
    layout_.zone_name = named.contains('/') ? named : std::string(civil);
  }

  /// Finds the column with the other end of each row's interval, and makes the start the time.
  void find_other_end() {
    Column& timed = layout_.clock ? layout_.clock : layout_.date;
    if (!timed || rows_.empty() || layout_.minute || candidates_[*timed].usual_period()) return;
    const TimeCandidate& own = candidates_[*timed];
    const bool is_stated = options_.stamp && options_.columns.contains("time");
    const auto ends = [&](const TimeCandidate& end, const TimeCandidate& start) {
      return end.is_named_end_of(start) || (!is_stated && end.is_evident_end_of(start, rows_));
    };
    const auto holds_times = [](const TimeCandidate& c) {
      return c.holds_dates() ? c.has_time_of_day() || c.is_end() : c.holds_clocks();
    };
    layout_.end = first_that([&](const auto& c) { return holds_times(c) && ends(c, own); });
    if (layout_.end || is_stated) return;
    const Column start = first_that([&](const auto& c) {
      return holds_times(c) && c.holds_dates() == own.holds_dates() && ends(own, c);
    });
    if (start) layout_.end = std::exchange(timed, start);
  }

  void find_numbering() {
    constexpr int kHoursOfLongestDay = 25;
    constexpr int kMostPeriods = 12 * kHoursOfLongestDay;
    if (layout_.end || layout_.minute) return;
    if (layout_.clock) {
      const bool is_packed = layout_.bare_clock == TimeLayout::BareClock::kHoursAndMinutes &&
                             read_number(rows_[0].cell(*layout_.clock)).with_point;
      if (!is_packed && candidates_[*layout_.clock].counts_to(kHoursOfLongestDay))
        layout_.numbering = TimeLayout::Numbering::kHours;
      return;
    }
    if (layout_.date && candidates_[*layout_.date].has_time_of_day()) return;
    layout_.clock = first_that([&](const TimeCandidate& c) {
      return c.is_called(
                 "period periodo periode settlementperiod tradingperiod sp mtu isp ptu interval "
                 "intervalo quarterhour viertelstunde cuartodehora") &&
             c.counts_to(kMostPeriods) && std::ranges::any_of(rows_, [&](const TextRow& row) {
               return row.cell(c.column()) != rows_[0].cell(c.column());
             });
    });
    if (layout_.clock) layout_.numbering = TimeLayout::Numbering::kPeriods;
  }

  std::span<const TextRow> rows_;
  const TableOptions& options_;
  std::vector<TimeCandidate> candidates_;
  TimeLayout layout_;
};

}  // namespace

std::vector<std::size_t> TimeLayout::columns() const {
  std::vector<std::size_t> used;
  for (const Column& column :
       {date, year, month, day, day_of_year, clock, minute, second, end, zone, issue_time, lead}) {
    if (column) used.push_back(*column);
  }
  return used;
}

std::optional<TimeLayout> find_time_layout(const TextRow& header, std::span<const TextRow> below,
                                           const TableOptions& options) {
  constexpr std::size_t kMostExtraRows = 6;
  std::size_t extra = 0;
  while (extra < below.size() && !is_row_of_data(below[extra])) {
    if (++extra > kMostExtraRows) return std::nullopt;
  }
  auto layout = LayoutFinder(header, below.subspan(extra), options).find();
  if (layout) layout->extra_header_rows = extra;
  return layout;
}

}  // namespace pampero::formats
