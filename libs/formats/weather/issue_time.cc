#include "formats/weather/issue_time.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "formats/tables/row_order.h"
#include "formats/tables/stamps.h"
#include "formats/weather/series.h"

namespace pampero::formats {
namespace {

/// The longest piece of the name that is a date, year first, with a time of day.
std::optional<Time> time_in_name(std::string_view name) {
  constexpr std::size_t kShortest = 10;
  constexpr std::size_t kLongest = 20;
  const auto is_digit = [&](std::size_t i) {
    return i < name.size() && absl::ascii_isdigit(name[i]);
  };
  for (std::size_t begin = 0; begin + kShortest <= name.size(); ++begin) {
    if (!name.substr(begin).starts_with("20") || is_digit(begin - 1)) continue;
    for (std::size_t end = std::min(name.size(), begin + kLongest); end >= begin + kShortest;
         --end) {
      if (is_digit(end) || !is_digit(end - 1)) continue;
      const auto stamp = read_stamp(name.substr(begin, end - begin));
      if (!stamp || !stamp->order_known || !stamp->clock || stamp->clock->offset) continue;
      return Time{stamp->wall(DateOrder::kDayFirst)->time_since_epoch()};
    }
  }
  return std::nullopt;
}

constexpr Duration kWholeDay = std::chrono::days{1};
/// GFS's, and a day for a reply that starts at the midnight before.
constexpr Duration kLongestRun = std::chrono::days{17};

std::optional<Time> stated_issue_time(const Readings& file, const TableOptions& options) {
  if (options.issue_time) return options.issue_time;
  return time_in_name(std::filesystem::path(file.file).filename().string());
}

bool is_stitched(const Readings& file, const TableOptions& options) {
  if (options.issue_time) return false;
  const auto [first, last] = std::ranges::minmax(file.time);
  return last - stated_issue_time(file, options).value_or(first) > kLongestRun;
}

void warn_of_history(const Readings& history, std::string_view what, Findings& findings) {
  findings.warnings.push_back(fmt::format(
      "{}: {}, so it is cut into a run for each day. That serves to learn from, but flatters a "
      "backtest, since no forecast knew those values a day ahead",
      history.file, what));
}

}  // namespace

std::vector<Readings> supply_issue_times(std::vector<Readings>& files, const TableOptions& options,
                                         Findings& findings) {
  const auto lacks_issue = [](const Readings& file) {
    return file.issue_time.empty() && !file.time.empty();
  };
  // The last month of a history, in a file of its own, may be short.
  const bool has_history = std::ranges::any_of(
      files, [&](const Readings& file) { return lacks_issue(file) && is_stitched(file, options); });
  std::vector<Readings> history;
  Readings* earliest = nullptr;
  for (Readings& file : files) {
    if (!lacks_issue(file)) continue;
    auto issue_time = stated_issue_time(file, options);
    if (is_stitched(file, options) || (has_history && !issue_time)) {
      if (history.empty()) {
        warn_of_history(file, "it has no issue times and is longer than any model's run", findings);
      }
      history.push_back(std::exchange(file, rows_where(file, [](std::size_t) { return false; })));
      continue;
    }
    if (!issue_time) {
      issue_time = std::ranges::min(file.time);
      findings.warnings.push_back(fmt::format(
          "{}: it has no issue time, and is taken as one run issued at its first time, {}, which "
          "may flatter a backtest; add a column issue_time, set the key issue_time, or put the UTC "
          "time in the file's name, as in run-2026-03-02T06",
          file.file, format_time(*issue_time)));
    }
    file.issue_time.assign(file.time.size(), *issue_time);
    if (earliest == nullptr || *issue_time < earliest->issue_time.front()) earliest = &file;
  }

  // The past days of a later run would put hindsight in the place of the runs before it.
  if (earliest != nullptr && !has_history) {
    const Readings whole = *earliest;
    const Time day = floor_to(whole.issue_time.front(), kWholeDay);
    if (std::ranges::min(whole.time) < day - kWholeDay) {
      history.push_back(rows_where(whole, [&](std::size_t row) { return whole.time[row] <= day; }));
      *earliest = rows_where(whole, [&](std::size_t row) { return whole.time[row] > day; });
      warn_of_history(whole, "it holds the days before its run's start", findings);
    }
  }
  Time first = kDistantFuture;
  for (const Readings& file : history) first = std::min(first, std::ranges::min(file.time));
  for (Readings& file : history) {
    file.issue_time.assign(file.time.size(), floor_to(first - Duration{1}, kWholeDay));
  }
  return history;
}

Table daily_runs(const Table& history, const Table& runs, Duration horizon) {
  const auto row_after = [&](Time time) -> std::size_t {
    return std::ranges::upper_bound(history.time, time) - history.time.begin();
  };
  Table daily{.interval = history.interval};
  for (std::size_t row = 0; row < history.size();) {
    const Time day = floor_to(history.time[row] - Duration{1}, kWholeDay);
    const auto real = std::ranges::lower_bound(runs.issue_time, day);
    if (real == runs.issue_time.end() || *real >= day + kWholeDay) {
      Table run = history.slice(row, row_after(day + kWholeDay + horizon));
      run.issue_time.assign(run.size(), day);
      append_rows(daily, std::move(run));
    }
    row = row_after(day + kWholeDay);
  }
  return daily;
}

}  // namespace pampero::formats
