#include "weather/arrival.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "weather/arrival_light.h"

namespace pampero::weather {
namespace {

/// What the Earth's weather can be, in the plain unit.
struct PossibleRange {
  std::string_view column;
  double low;
  double high;
  std::string_view unit;
};

constexpr std::array kPossibleRanges{PossibleRange{"temperature", -95, 65, "°C"},
                                     PossibleRange{"pressure", 300, 1150, "hPa"},
                                     PossibleRange{"wind_speed", -1, 120, "m/s"},
                                     PossibleRange{"wind_gust", -1, 150, "m/s"},
                                     PossibleRange{"wind_direction", -360, 720, "degrees"},
                                     PossibleRange{"cloud_cover", -1, 105, "%"},
                                     PossibleRange{"humidity", -1, 130, "%"},
                                     PossibleRange{"precipitation", -0.5, 2000, "mm"},
                                     PossibleRange{"snowfall", -0.5, 2000, "mm"},
                                     PossibleRange{"snow_depth", -0.01, 50, "m"}};
constexpr PossibleRange kPossibleComponent{"", -120, 120, "m/s"};

const PossibleRange* possible_range(std::string_view column) {
  if (column.size() > 1 && (column[0] == 'u' || column[0] == 'v') &&
      column.find_first_not_of("0123456789", 1) == std::string_view::npos) {
    return &kPossibleComponent;
  }
  const auto* found = std::ranges::find(kPossibleRanges, column, &PossibleRange::column);
  return found == kPossibleRanges.end() ? nullptr : found;
}

/// Takes the values to be in another unit, if that makes every one of them possible.
std::optional<ArrivalFault> convert_unit(std::span<double> values, const PossibleRange& range) {
  const bool is_heat = range.column == "temperature";
  if (!is_heat && range.column != "pressure") return std::nullopt;
  const auto plain = [&](double value) { return is_heat ? value - 273.15 : value / 100; };
  if (std::ranges::any_of(values, [&](double value) {
        return plain(value) < range.low || plain(value) > range.high;
      })) {
    return std::nullopt;
  }
  std::ranges::transform(values, values.begin(), plain);
  return ArrivalFault{"unit", fmt::format("is by its values in {}, and is made into {}",
                                          is_heat ? "K" : "Pa", range.unit)};
}

std::optional<ArrivalFault> check_range(std::span<const Time> times, std::span<double> values,
                                        const PossibleRange& range) {
  const auto is_impossible = [&](double value) { return value < range.low || value > range.high; };
  const auto first = std::ranges::find_if(values, is_impossible);
  if (first == values.end()) return std::nullopt;
  if (auto fault = convert_unit(values, range)) return fault;
  ArrivalFault fault{
      fmt::format("impossible {}", range.column),
      fmt::format("is {:g} {} at {}, which no weather is; check its unit. Such values are left out",
                  *first, range.unit, format_time(times[first - values.begin()]))};
  std::ranges::replace_if(values, is_impossible, kMissing);
  return fault;
}

/// Rain that never eases through a dozen rises is being added up.
std::optional<ArrivalFault> check_water(Time issue_time, std::span<const Time> times,
                                        std::span<double> values) {
  constexpr std::size_t kRisesOfTotal = 12;
  if (rises_without_fall(values) < kRisesOfTotal) return std::nullopt;
  totals_to_rows(issue_time, times, values);
  return ArrivalFault{"water", "is by its values a running total, and is made into each row's own"};
}

/// The faults of many runs, each kind told by its first case.
class FaultTally {
 public:
  void add(Time issue_time, std::string_view column, std::optional<ArrivalFault> fault) {
    if (!fault) return;
    auto known = std::ranges::find(entries_, fault->kind, &Entry::kind);
    if (known == entries_.end()) {
      entries_.push_back({fault->kind, fmt::format("{} {}", column, fault->text),
                          std::string(column), issue_time, issue_time});
      return;
    }
    if (std::exchange(known->last, issue_time) != issue_time) ++known->runs;
    if (column != known->column && std::ranges::count(known->also, column) == 0) {
      known->also.emplace_back(column);
    }
  }

  [[nodiscard]] std::vector<std::string> sentences() const {
    std::vector<std::string> all;
    all.reserve(entries_.size());
    for (const Entry& entry : entries_) {
      all.push_back(fmt::format(
          "in the run of {}{}, {}{}", format_time(entry.first),
          entry.runs > 1 ? fmt::format(" and {} more", entry.runs - 1) : "", entry.text,
          entry.also.empty() ? "" : fmt::format(". So too with {}", fmt::join(entry.also, ", "))));
    }
    return all;
  }

 private:
  struct Entry {
    std::string kind;
    std::string text;
    std::string column;
    Time first;
    Time last;
    std::size_t runs = 1;
    std::vector<std::string> also;
  };

  std::vector<Entry> entries_;
};

void check_one_run(Table& runs, RunRows rows, const std::optional<Location>& place,
                   FaultTally& tally) {
  const std::size_t count = rows.end - rows.begin;
  const auto times = std::span<const Time>(runs.time).subspan(rows.begin, count);
  const Time issue_time = runs.issue_time.empty() ? times.front() : runs.issue_time[rows.begin];
  const auto part = [&](std::vector<double>& all) {
    return std::span(all).subspan(rows.begin, count);
  };

  std::optional<LightCheck> light_check;
  bool is_misplaced = false;
  for (const char* name : {"ghi", "dni", "dhi"}) {
    const Light light = light_named(name);
    const auto column = runs.columns.find(name);
    if (column == runs.columns.end()) continue;
    if (is_misplaced) {
      std::ranges::fill(part(column->second), kMissing);
      continue;
    }
    if (!light_check) light_check.emplace(issue_time, times, runs.interval, place);
    auto fault = light_check->check(part(column->second), light);
    // The parts of the light share its fault, but are weaker and may not show it.
    is_misplaced = fault && fault->is_dropped && light == Light::kGlobal;
    tally.add(issue_time, name, std::move(fault));
  }
  for (auto& [name, values] : runs.columns) {
    const PossibleRange* range = possible_range(name);
    if (range == nullptr) continue;
    if (range->unit == "mm")
      tally.add(issue_time, name, check_water(issue_time, times, part(values)));
    tally.add(issue_time, name, check_range(times, part(values), *range));
  }
}

}  // namespace

std::vector<std::string> check_arrival(Table& runs, const std::optional<Location>& place) {
  FaultTally tally;
  for (const RunRows rows : rows_of_runs(runs)) check_one_run(runs, rows, place, tally);
  return tally.sentences();
}

}  // namespace pampero::weather
