#include "formats/tables/one_interval.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "formats/tables/column_choice.h"
#include "formats/tables/limits.h"
#include "formats/tables/row_lengths.h"
#include "formats/tables/thin_steps.h"

namespace pampero::formats {
namespace {

/// The rows of one length.
struct Cohort {
  std::int64_t rows = 0;
  Time first;
};
using Cohorts = std::map<Duration, Cohort>;

Cohorts count_lengths(std::span<const UnevenTable> parts) {
  Cohorts cohorts;
  for (const auto& [table, lengths] : parts) {
    if (table.empty()) continue;
    if (lengths.empty()) {
      cohorts.try_emplace(table.interval, Cohort{0, table.time[0]}).first->second.rows +=
          std::ssize(table.time);
    }
    for (std::size_t row = 0; row < lengths.size(); ++row)
      ++cohorts.try_emplace(lengths[row], Cohort{0, table.time[row]}).first->second.rows;
  }
  cohorts.erase(Duration{0});
  return cohorts;
}

std::string describe_cohorts(const Cohorts& cohorts) {
  constexpr std::size_t kMostShown = 4;
  std::vector<std::string> shown;
  for (const auto& [length, cohort] : cohorts) {
    if (shown.size() == kMostShown) return fmt::format("{}, ...", fmt::join(shown, ", "));
    shown.push_back(fmt::format("{} of {} from {}", cohort.rows, format_duration(length),
                                format_time(cohort.first)));
  }
  return fmt::format("{}", fmt::join(shown, ", "));
}

bool holds_measurements(std::span<const UnevenTable> parts) {
  return std::ranges::any_of(parts, [](const UnevenTable& part) {
    return std::ranges::any_of(part.table.columns, [](const auto& column) {
      return serves(TableKind::kMeasurements, column.first);
    });
  });
}

void leave_out_longer(std::span<UnevenTable> parts, Duration step) {
  for (auto& [table, lengths] : parts) {
    if (lengths.empty() && table.interval > step) table = table.slice(0, 0);
    for (auto& [name, values] : table.columns) {
      for (std::size_t row = 0; row < lengths.size(); ++row) {
        if (lengths[row] > step) values[row] = kMissing;
      }
    }
  }
}

/// The longest interval that divides all, unless that would make a few rows into very many.
std::optional<Duration> common_divisor(const Cohorts& cohorts) {
  std::int64_t divisor = 0;
  std::int64_t rows = 0;
  double seconds = 0;
  for (const auto& [length, cohort] : cohorts) {
    divisor = std::gcd(divisor, length.count());
    rows += cohort.rows;
    seconds += static_cast<double>(length.count()) * static_cast<double>(cohort.rows);
  }
  const auto most = static_cast<double>(std::min(kMostSpreadRows, 100 * rows));
  if (seconds > most * static_cast<double>(divisor)) return std::nullopt;
  return Duration{divisor};
}

}  // namespace

void level_intervals(std::span<UnevenTable> parts, std::optional<Duration> step,
                     std::string_view where, Findings& findings) {
  Cohorts cohorts = count_lengths(parts);
  if (cohorts.empty()) return;
  const bool is_mixed = cohorts.size() > 1;
  const std::string counts = describe_cohorts(cohorts);
  const bool is_measured = holds_measurements(parts);
  std::string left_out;
  if (is_measured && step && cohorts.begin()->first <= *step && cohorts.rbegin()->first > *step) {
    leave_out_longer(parts, *step);
    cohorts.erase(cohorts.upper_bound(*step), cohorts.end());
    left_out =
        fmt::format(", and those longer than the step of {} are left out", format_duration(*step));
  }

  const auto& [longest, cohort] = *cohorts.rbegin();
  const Time end = floor_to(cohort.first + Duration{30}, std::chrono::minutes{1});
  const Duration phase = end - floor_to(end, longest);
  // Hours that end at :30 would each be spread over two steps.
  const bool may_spread = !is_measured || (step && longest <= *step && phase == Duration{0});
  const auto divisor = may_spread ? common_divisor(cohorts) : std::nullopt;
  const Duration interval = divisor.value_or(longest);
  std::vector<Time> thin;
  for (auto& [table, lengths] : parts) {
    if (!table.empty() && (!lengths.empty() || (is_mixed && table.interval != interval))) {
      if (table.interval == Duration{0}) table.interval = interval;
      table = at_one_interval(table, lengths, interval, phase % interval, thin);
    }
    table.interval = interval;
    lengths.clear();
  }
  if (is_mixed) {
    findings.warnings.push_back(fmt::format(
        "{}: the rows' intervals differ ({}), so they are {} {}{}; if rows are only missing, set "
        "interval (--interval)",
        where, counts, divisor ? "brought to" : "averaged to", format_duration(interval),
        left_out));
  }
  if (!thin.empty()) findings.warnings.push_back(describe_thin_steps(where, thin, interval));
}

}  // namespace pampero::formats
