#include "formats/tables/repeated_hours.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace pampero::formats {
namespace {

bool runs_backwards(std::span<const Time> times) {
  std::ptrdiff_t balance = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] != times[i - 1]) balance += times[i] < times[i - 1] ? 1 : -1;
  }
  return balance > 0;
}

}  // namespace

void RepeatedHours::add(std::size_t row, std::size_t line, const TimeZone::Instants& instants) {
  rows_.push_back({row, line, instants.first, instants.second});
}

void RepeatedHours::settle(std::span<Time> times, std::span<const Time> issue_times,
                           const std::string& file, Findings& findings) const {
  // Clocks go back once a year, and never near New Year.
  std::map<std::pair<Time, int>, std::vector<Row>> nights;
  for (const Row& row : rows_) {
    const std::chrono::year_month_day date{std::chrono::floor<std::chrono::days>(row.first)};
    nights[{issue_times.empty() ? Time{} : issue_times[row.row], int{date.year()}}].push_back(row);
  }
  const bool backwards = !nights.empty() && runs_backwards(times);
  for (auto& [night, rows] : nights) {
    if (backwards) std::ranges::reverse(rows);
    const bool is_shown = settle_one_night(rows, times);
    if ((issue_times.empty() && settle_hour_ending(rows, backwards, times)) || is_shown) continue;
    findings.warnings.push_back(fmt::format(
        "{}:{}: clocks went back, and the rows do not show which of the two hours is meant; a "
        "stamp's first row is taken as summer time. Stamps with offsets would settle it",
        file, rows.front().line));
  }
}

bool RepeatedHours::settle_hour_ending(std::span<const Row> rows, bool backwards,
                                       std::span<Time> times) {
  const Duration shift = rows.front().second - rows.front().first;
  const Time last = std::ranges::max(rows, {}, &Row::second).second;
  Time next = kDistantFuture;
  for (const Time time : times) {
    if (time > last) next = std::min(next, time);
  }
  if (next > last + shift || std::ranges::count(times, next) != 2 ||
      std::ranges::count(times, next - shift) != 0) {
    return false;
  }
  (backwards ? *std::find(times.rbegin(), times.rend(), next) : *std::ranges::find(times, next)) -=
      shift;
  return true;
}

bool RepeatedHours::settle_one_night(std::span<const Row> rows, std::span<Time> times) {
  std::vector<std::size_t> steps_back;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].first < rows[i - 1].first) steps_back.push_back(i);
  }
  if (steps_back.size() == 1) {
    for (const Row& row : rows.subspan(steps_back.front())) times[row.row] = row.second;
  } else {
    std::set<Time> seen;
    for (const Row& row : rows) {
      if (!seen.insert(row.first).second) times[row.row] = row.second;
    }
    if (!steps_back.empty() || seen.size() == rows.size()) return false;
  }
  // A meter that stamps the end of its interval may close summer time with the stamp that clocks
  // jump from: 02:45, 03:00, 02:15. That row was taken for the 03:00 an hour later.
  const Duration shift = rows.front().second - rows.front().first;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const auto [low, high] = std::minmax(rows[i - 1].row, rows[i].row);
    if (high - low != 2) continue;
    Time& between = times[low + 1];
    if (between - shift > times[rows[i - 1].row] && between - shift <= times[rows[i].row])
      between -= shift;
  }
  return true;
}

}  // namespace pampero::formats
