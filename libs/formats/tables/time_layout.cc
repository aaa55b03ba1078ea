#include "formats/tables/time_layout.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "formats/tables/numbers.h"
#include "formats/tables/stamps.h"
#include "formats/tables/title_facts.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// What a column's header and first cells say about it as a time.
class TimeCandidate {
 public:
  TimeCandidate(std::size_t column, std::string_view header, std::span<const TextRow> rows)
      : column_(column), header_(header), words_(header_words(header)), rows_(rows) {}

  [[nodiscard]] std::size_t column() const { return column_; }
  [[nodiscard]] std::string_view header() const { return header_; }

  /// Whether a word of the header, or all of it, is in `list`.
  [[nodiscard]] bool says(std::string_view list) const {
    return is_called(list) ||
           std::ranges::any_of(words_, [&](const auto& word) { return is_among(word, list); });
  }
  /// Whether the header is in `list`, leaving aside what it says of the zone.
  [[nodiscard]] bool is_called(std::string_view list) const {
    std::vector<std::string> words = header_words(header_.substr(0, header_.find_first_of("([")));
    if (words.size() > 1)
      std::erase_if(words, [](const auto& w) { return is_among(w, "utc gmt local"); });
    return is_among(absl::StrJoin(words, ""), list);
  }
  [[nodiscard]] bool speaks_of_time() const {
    return says(
               "time timestamp datetime datatime date fecha fechahora data datahora hora horario "
               "tiempo tempo instante ts epoch unix unixtime utc gmt period periodo interval "
               "intervalo mtu dia day valid validtime start end inicio fin fim datum zeit "
               "zeitstempel "
               "zeitpunkt zeitraum uhrzeit stunde von bis heure horodatage periode ora tijd") ||
           is_called("from to desde hasta debut");
  }
  [[nodiscard]] bool is_issue() const {
    return says(
        "issue issued issuetime run runtime init initialization initialisation reference "
        "reftime analysis base basetime cycle origin emision emissao corrida rodada");
  }
  [[nodiscard]] bool is_start() const {
    return says(
               "start begin beginning starting from inicio inicial desde comienzo starttime "
               "von beginn anfang startzeit debut inizio dalle vanaf") ||
           is_called("de du da dal ab van");
  }
  [[nodiscard]] bool is_end() const {
    return says("end ending to fin fim final hasta endtime until bis ende endzeit fine alle ate") ||
           is_called("a au al tot");
  }

  /// Whether `test` holds for most of the cells that are not empty, and there are such.
  template <typename Test>
  [[nodiscard]] bool mostly(Test test) const {
    int balance = 0;
    for (const TextRow& row : rows_) {
      if (!row.cell(column_).empty()) balance += test(row.cell(column_)) ? 2 : -1;
    }
    return balance > 0;
  }

  /// A bare number is a date only under a header that says so.
  [[nodiscard]] bool holds_dates() const {
    const bool is_named = speaks_of_time() || is_issue() || (header_.empty() && column_ == 0);
    return mostly([&](std::string_view cell) {
      const auto [with_point, with_comma] = read_number(cell);
      const auto period = split_period(cell);
      return (is_named || (!with_point && !with_comma)) &&
             (read_stamp(cell) || (period && read_stamp(period->first)));
    });
  }
  /// Spreadsheets add "00:00" to a plain date, which is no time of day.
  [[nodiscard]] bool has_time_of_day() const {
    return std::ranges::any_of(rows_, [&](const TextRow& row) {
      const auto stamp = read_stamp(row.cell(column_));
      return stamp ? stamp->clock && stamp->clock->since_midnight != Duration{0}
                   : split_period(row.cell(column_)).has_value();
    });
  }
  [[nodiscard]] bool holds_clocks() const {
    if (is_called("hour hours hr hh h hhmm hora horas horario time hourending he horamedicao "
                  "deliveryhour oprhr stunde uhrzeit heure ora uur") ||
        (words_.size() == 1 && (is_start() || is_end()) && header_.size() > 1 && counts_to(24)) ||
        (says("hora hour time") && (is_start() || is_end())) ||
        (words_.size() == 1 && !zone_in_text(header_).empty())) {
      return !holds_dates();
    }
    return !says("sunrise sunset max min duration") && mostly([](std::string_view cell) {
      return cell.contains(':') && (read_clock(cell) || period_length(cell)) && !read_stamp(cell);
    });
  }
  [[nodiscard]] bool tells_zone() const {
    return !zone_in_text(header_).empty() || mostly([](std::string_view cell) {
      const auto stamp = read_stamp(cell);
      return stamp && stamp->clock && stamp->clock->offset;
    });
  }

  /// The length of the periods in the cells, if they are periods. "02:00-03:00" may also be a time
  /// with an offset, but then the next row gives another length.
  [[nodiscard]] std::optional<Duration> usual_period() const {
    const std::string_view first = rows_.front().cell(column_);
    const auto length = period_length(first);
    const bool could_be_offset = read_stamp(first) || read_clock(first);
    if (!length || !could_be_offset) return length;
    const auto same = std::ranges::count_if(rows_, [&](const TextRow& row) {
      return row.cell(column_) != first && period_length(row.cell(column_)) == length;
    });
    return first.contains(" - ") || (same > 0 && !first.contains('T')) ? length : std::nullopt;
  }

  /// Whether the headers say that this column ends the intervals that `start` starts.
  [[nodiscard]] bool is_named_end_of(const TimeCandidate& start) const {
    return start.is_start() && !start.is_end() && is_end() && !is_start() &&
           clock_difference(rows_[0].cell(start.column_), rows_[0].cell(column_));
  }
  /// The same by the cells: each row ends where the one beside it starts.
  [[nodiscard]] bool is_evident_end_of(const TimeCandidate& start,
                                       std::span<const TextRow> rows) const {
    // The same moment in another zone may also be one row ahead.
    constexpr std::string_view kOtherTimes =
        "local locale lokal ortszeit solar received created updated modified published";
    const auto from = clock_in(rows[0].cell(start.column_));
    const auto to = clock_in(rows[0].cell(column_));
    if (!from || !to || from->offset != to->offset ||
        says(kOtherTimes) != start.says(kOtherTimes) ||
        zone_in_text(header_) != zone_in_text(start.header_)) {
      return false;
    }
    int balance = 0;
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const auto meets = [&](const TextRow& early, const TextRow& late) {
        const std::string_view begins = early.cell(start.column_);
        const auto length = clock_difference(begins, early.cell(column_));
        return early.cell(column_) == late.cell(start.column_) ||
               (length && *length < std::chrono::hours{12} &&
                length == clock_difference(begins, late.cell(start.column_)));
      };
      const TextRow& one = rows[i - 1];
      const TextRow& other = rows[i];
      if (one.cell(start.column_) == other.cell(start.column_)) continue;
      const auto length = clock_difference(one.cell(start.column_), one.cell(column_));
      const bool is_forward =
          length &&
          (*length <= std::chrono::hours{12} ||
           (*length == std::chrono::days{1} && one.cell(column_) == other.cell(start.column_)));
      balance += is_forward && (meets(one, other) || meets(other, one)) ? 1 : -1;
    }
    return balance > 0;
  }

  /// Whether the cells are the numbers of an hour or a period, up to `most`.
  [[nodiscard]] bool counts_to(int most) const {
    return !rows_.empty() && mostly([&](std::string_view cell) {
      return read_period_number(cell).value_or(most + 1) <= most;
    });
  }

 private:
  static std::optional<Duration> period_length(std::string_view cell) {
    const auto period = split_period(cell);
    return period ? clock_difference(period->first, period->second) : std::nullopt;
  }

  std::size_t column_;
  std::string_view header_;
  std::vector<std::string> words_;
  std::span<const TextRow> rows_;
};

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
