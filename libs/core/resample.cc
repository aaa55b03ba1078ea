#include "core/resample.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/error.h"
#include "core/location.h"

namespace pampero {
namespace {

/// A weighted mean of plain numbers, or of compass directions.
class StepMean {
 public:
  explicit StepMean(std::string_view column) : is_direction_(column == "wind_direction") {}

  void add(double value, Duration length) {
    if (is_missing(value)) return;
    const auto weight = static_cast<double>(length.count());
    covered_ += weight;
    sum_ += weight * (is_direction_ ? std::sin(radians(value)) : value);
    if (is_direction_) north_ += weight * std::cos(radians(value));
  }

  /// The mean, if at least `least_seconds` were covered. Starts the next one.
  double take(double least_seconds) {
    double mean = kMissing;
    if (covered_ >= least_seconds) mean = is_direction_ ? direction() : sum_ / covered_;
    covered_ = sum_ = north_ = 0;
    return mean;
  }

 private:
  /// Opposite winds cancel, and leave no direction.
  [[nodiscard]] double direction() const {
    if (std::hypot(sum_, north_) < 1e-9 * covered_) return kMissing;
    return std::fmod(degrees(std::atan2(sum_, north_)) + 360, 360);
  }

  bool is_direction_;
  double covered_ = 0;
  double sum_ = 0;
  double north_ = 0;
};

/// Gathers the rows of a table into one step after another.
class StepCollector {
 public:
  StepCollector(const Table& source, Duration step) : result_{.interval = step} {
    for (const auto& [name, values] : source.columns) {
      columns_.push_back({&values, &result_.columns[name], StepMean(name)});
    }
  }

  void add(std::size_t row, Time step_end, Duration overlap) {
    if (step_end != open_) close();
    open_ = step_end;
    for (Column& column : columns_) column.mean.add((*column.from)[row], overlap);
  }

  Table finish() {
    close();
    return std::move(result_);
  }

 private:
  struct Column {
    const std::vector<double>* from;
    std::vector<double>* to;
    StepMean mean;
  };

  void close() {
    const double least = kLeastCoverage * static_cast<double>(result_.interval.count());
    for (Column& column : columns_) column.to->push_back(column.mean.take(least));
    if (std::ranges::all_of(columns_, [](const Column& c) { return is_missing(c.to->back()); })) {
      for (Column& column : columns_) column.to->pop_back();
    } else {
      result_.time.push_back(open_);
    }
  }

  Table result_;
  std::vector<Column> columns_;
  Time open_ = kDistantPast;
};

bool keeps_one_phase(std::span<const Time> times, Duration step) {
  return std::ranges::all_of(
      times, [&](Time time) { return (time - times.front()) % step == Duration{0}; });
}

}  // namespace

Table resample(const Table& table, Duration step) {
  require(step > Duration{0}, "a step is longer than zero");
  const Duration interval = table.interval > Duration{0} ? table.interval : step;
  if (interval == step && keeps_one_phase(table.time, step)) {
    Table same = table;
    same.interval = step;
    return same;
  }
  require(table.issue_time.empty() || table.issue_time.front() == table.issue_time.back(),
          "one weather run is resampled at a time");

  StepCollector steps(table, step);
  for (std::size_t row = 0; row < table.size(); ++row) {
    const Time end = table.time[row];
    // A row that comes early covers only the time since the one before it.
    Time from = row == 0 ? end - interval : std::max(end - interval, table.time[row - 1]);
    while (from < end) {
      const Time step_end = floor_to(from, step) + step;
      steps.add(row, step_end, std::min(end, step_end) - from);
      from = step_end;
    }
  }
  Table result = steps.finish();
  if (!table.issue_time.empty()) result.issue_time.assign(result.size(), table.issue_time.front());
  return result;
}

Table instants_to_means(const Table& instants) {
  Table means = instants;
  for (auto& [name, values] : means.columns) {
    const std::span<const double> readings = instants.column(name);
    StepMean mean(name);
    for (std::size_t row = 0; row < values.size(); ++row) {
      // Half an interval of slack is for a logger whose stamps wander.
      if (row > 0 && instants.time[row] - instants.time[row - 1] <= instants.interval * 3 / 2) {
        mean.add(readings[row - 1], Duration{1});
      }
      mean.add(readings[row], Duration{1});
      values[row] = mean.take(2);
    }
  }
  return means;
}

Duration usual_interval(std::span<const Time> times) {
  constexpr Duration kMinute{60};
  constexpr Duration kWander{3};
  std::map<Duration, std::size_t> counts;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Duration gap = times[i] - times[i - 1];
    if (gap <= Duration{0}) continue;
    const Duration minutes = (gap + kMinute / 2) / kMinute * kMinute;
    const bool wanders = minutes > Duration{0} && std::chrono::abs(gap - minutes) <= kWander;
    ++counts[wanders ? minutes : gap];
  }
  if (counts.empty()) return Duration{0};
  return std::ranges::max_element(counts, {}, [](const auto& gap) { return gap.second; })->first;
}

}  // namespace pampero
