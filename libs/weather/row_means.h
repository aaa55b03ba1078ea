#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/location.h"
#include "core/table.h"

/// Providers write light and water as instants, sums and running means. These functions make them
/// into what a run's row holds: the value for the interval that ends at its time.
namespace pampero::weather {

/// The rows [begin, end) of one run.
struct RunRows {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// A table with no issue times is one run.
[[nodiscard]] std::vector<RunRows> rows_of_runs(const Table& runs);

/// How long each row of a run lasts: the gap to the row before, or for the first row that to the
/// next. A gap that is longer than both its neighbours is a hole, and the row after it lasts as
/// long as the next. A lone row lasts `alone`.
[[nodiscard]] std::vector<Duration> row_lengths(std::span<const Time> times, Duration alone);

/// Means over one row above the atmosphere, W/m².
struct TopOfSky {
  double horizontal = 0;
  /// Facing the sun while it is up.
  double normal = 0;
};

[[nodiscard]] TopOfSky top_of_sky(Time end, Duration length, const Location& place);

enum class Light { kGlobal, kDirectNormal, kDiffuse };

/// By a column's plain name; any but `dni` and `dhi` is global.
[[nodiscard]] Light light_named(std::string_view column);

/// Means of light that was given at instants. The two ends of a row tell what share of the clear
/// sky comes through, and the mean is that share of the row's own clear sky, which holds across
/// sunrise and over rows of several hours. Without a place, it is the mean of the two ends.
[[nodiscard]] std::vector<double> means_of_instants(std::span<const Time> times,
                                                    std::span<const double> instants, Light light,
                                                    const std::optional<Location>& place);

/// How a series gathers what went before.
struct Gathering {
  /// When it first starts from nothing.
  Time start;
  /// How often it starts anew; zero for never.
  Duration cycle{0};
  /// Whether it is a mean over that time, and not a sum.
  bool is_mean = false;
};

/// What each row adds, per second. It is missing where the row before lacks a value.
[[nodiscard]] std::vector<double> rates_of_gathered(std::span<const Time> times,
                                                    std::span<const double> gathered,
                                                    const Gathering& gathering);

/// Makes totals since `start` into what each row adds.
void totals_to_rows(Time start, std::span<const Time> times, std::span<double> values);

/// How often the values rise, or nothing if they ever fall by more than their rounding.
[[nodiscard]] std::optional<std::size_t> rises_without_fall(std::span<const double> values);

}  // namespace pampero::weather
