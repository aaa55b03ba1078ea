#include "formats/tables/counter.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "core/error.h"
#include "formats/tables/column_names.h"
#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

struct Moves {
  explicit Moves(std::span<const double> values) {
    for (const double value : values) {
      if (is_missing(value) || (value < 0 && looks_like_filler(value))) continue;
      if (is_missing(first)) first = value;
      if (value > last) ++rises;
      if (value < last) ++(value <= 0.2 * last ? resets : falls);
      last = value;
    }
  }

  std::size_t rises = 0;
  std::size_t resets = 0;
  std::size_t falls = 0;
  double first = kMissing;
  double last = kMissing;
};

/// A logger that cannot reach its meter writes 0 or all ones, and then goes on where it was.
std::size_t remove_strays(std::span<double> readings) {
  std::size_t count = 0;
  double before = kMissing;
  for (std::size_t begin = 0, end = 0; begin < readings.size(); begin = end) {
    const double value = readings[end++];
    if (is_missing(value)) continue;
    while (end < readings.size() && (readings[end] == value || is_missing(readings[end]))) ++end;
    const double after = end < readings.size() ? readings[end] : kMissing;
    if ((before <= after && (value < before || value > after)) ||
        (value < 0 && looks_like_filler(value))) {
      for (double& stray : readings.subspan(begin, end - begin)) {
        if (!is_missing(std::exchange(stray, kMissing))) ++count;
      }
    } else {
      before = value;
    }
  }
  return count;
}

/// The rise in an hour that nine in ten of the counter's rises stay within.
double brisk_rate(std::span<const Time> times, std::span<const double> readings) {
  std::vector<double> rates;
  for (std::size_t row = 1; row < readings.size(); ++row) {
    const double rise = readings[row] - readings[row - 1];
    if (rise > 0) rates.push_back(rise / to_hours(times[row] - times[row - 1]));
  }
  if (rates.empty()) return 0;
  const auto place = rates.begin() + (std::ssize(rates) - 1) * 9 / 10;
  std::ranges::nth_element(rates, place);
  return *place;
}

/// The rise, if a register that is full passes from `before` to `after` by at most `most`.
std::optional<double> rise_over_the_top(double before, double after, double most) {
  // A day's total may well end near 1000.
  if (!(before > 50 * most) || after < 0) return std::nullopt;
  std::vector<double> tops{std::pow(10, std::floor(std::log10(before)) + 1)};
  for (const double scale : {1.0, 0.1, 0.01, 0.001})
    tops.insert(tops.end(), {65'536 * scale, 4'294'967'296 * scale});
  for (const double top : tops) {
    if (top > before && top - before + after <= most) return top - before + after;
  }
  return std::nullopt;
}

}  // namespace

bool is_counter(const Table& table, const ReadColumn& column, const Readings& file) {
  constexpr std::size_t kRisesBeyondChance = 12;
  const Moves moves(table.column(column.key()));
  // Energy by interval falls as often as it rises, given a whole day.
  const Duration span = table.time.back() - table.time.front();
  const bool has_a_day = span >= std::chrono::hours{18};
  const bool falls_daily_at_most =
      moves.falls + moves.resets <= 2 + static_cast<std::size_t>(span / std::chrono::days{1});
  const bool mostly_rises = has_a_day && moves.rises >= kRisesBeyondChance &&
                            moves.rises > 7 * (moves.falls + moves.resets);
  if (mostly_rises && falls_daily_at_most) return true;
  if (7 * moves.falls > moves.rises) return false;
  if (interpret_header(column.header, "").is_counter) return true;

  const bool hints_at_it = std::ranges::any_of(header_words(column.header), [](const auto& word) {
    return is_among(word,
                    "total tot totale gesamt daily day reading register index lectura leitura");
  });
  const bool only_creeps = moves.falls + moves.resets == 0 && moves.last < 1.2 * moves.first;
  if (hints_at_it && only_creeps && moves.rises >= 2) return true;
  const bool could_be_daily_total = moves.falls == 0 && moves.resets >= 2 && falls_daily_at_most &&
                                    moves.rises > 3 * moves.resets && has_a_day &&
                                    table.interval <= std::chrono::hours{1};
  const bool is_doubtful = mostly_rises || could_be_daily_total ||
                           (only_creeps && moves.rises >= 6) ||
                           (hints_at_it && moves.rises >= 3 && moves.rises > 2 * moves.resets);
  if (!is_doubtful) return false;
  throw InputError(
      fmt::format("{}: {} keeps rising, and could be a running total or the energy of each "
                  "interval; set energy "
                  "(--energy) to total or interval",
                  file.file, quote(column.header)));
}

void to_hourly_rises(Table& table, std::span<const Duration> lengths, const ReadColumn& column,
                     const Readings& file, Findings& findings) {
  constexpr double kJump = 20;
  std::vector<double>& values = table.columns[column.key()];
  std::map<std::string_view, std::size_t> lost;
  if (const std::size_t strays = remove_strays(values)) lost["off the count"] = strays;
  const double brisk = brisk_rate(table.time, values);
  double before = kMissing;
  bool has_begun = false;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double reading = std::exchange(values[row], kMissing);
    const double last = std::exchange(before, reading);
    if (is_missing(reading)) continue;
    if (!std::exchange(has_begun, true)) continue;
    const Duration gap = table.time[row] - table.time[row - 1];
    const double hours = to_hours(gap);
    const auto rise = reading >= last ? std::optional(reading - last)
                                      : rise_over_the_top(last, reading, 2 * brisk * hours);
    if (is_missing(last) || 2 * gap > 3 * (lengths.empty() ? table.interval : lengths[row])) {
      ++lost["after a gap"];
    } else if (!rise) {
      ++lost["at a reset"];
    } else if (*rise > kJump * brisk * hours) {
      ++lost["at a jump"];
    } else {
      values[row] = *rise / hours;
    }
  }
  findings.notes.push_back(
      fmt::format("{} is a running total, so its rises are taken, and its first row gives none",
                  column.variable));
  if (lost.empty()) return;
  std::vector<std::string> counts;
  counts.reserve(lost.size());
  for (const auto& [why, count] : lost) counts.push_back(fmt::format("{} {}", count, why));
  findings.warnings.push_back(fmt::format("{}: rows of the counter {} are left out: {}", file.file,
                                          quote(column.header), fmt::join(counts, ", ")));
}

}  // namespace pampero::formats
