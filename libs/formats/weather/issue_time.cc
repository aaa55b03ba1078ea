#include "formats/weather/issue_time.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "formats/tables/stamps.h"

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

}  // namespace

void supply_issue_time(Readings& weather, const TableOptions& options, Findings& findings) {
  weather.is_weather = true;
  if (!weather.issue_time.empty() || weather.time.empty()) return;
  auto issue_time = options.issue_time;
  if (!issue_time)
    issue_time = time_in_name(std::filesystem::path(weather.file).filename().string());
  if (!issue_time) {
    issue_time = std::ranges::min(weather.time);
    findings.warnings.push_back(fmt::format(
        "{}: it has no issue time, and is taken as one run issued at its first time, {}, which may "
        "flatter a backtest; add a column issue_time, set the key issue_time, or put the UTC time "
        "in the file's name, as in run-2026-03-02T06",
        weather.file, format_time(*issue_time)));
  }
  weather.issue_time.assign(weather.time.size(), *issue_time);
}

}  // namespace pampero::formats
