#include "pv/snow_outlook.h"

#include <algorithm>
#include <ranges>

#include "pv/snow.h"

namespace pampero::pv {
namespace {

struct SnowRow {
  Time end;
  Duration length;
  double snowfall_mm;
  double depth_m;
  double temperature;
  double ghi;
};

double missing_outside(double value, double least, double most) {
  return value >= least && value <= most ? value : kMissing;
}

SnowRow snow_row(const Table& run, std::size_t row) {
  // Runs grow coarser with the lead; rows further apart than this have a gap between them.
  constexpr Duration kCoarsest = std::chrono::hours{6};
  const Duration usual = run.interval > Duration{0} ? run.interval : std::chrono::hours{1};
  const Duration since_last = row > 0 ? run.time[row] - run.time[row - 1] : usual;
  return {.end = run.time[row],
          .length = since_last <= kCoarsest ? since_last : usual,
          .snowfall_mm = missing_outside(run.at("snowfall", row), 0, 1000),
          .depth_m = missing_outside(run.at("snow_depth", row), 0, 100),
          .temperature = missing_outside(run.at("temperature", row), -70, 60),
          .ghi = missing_outside(run.at("ghi", row), -50, 2000)};
}

/// One series in order of time, with a snowfall in every row.
std::vector<SnowRow> join_runs(const Table& run, std::span<const Table> earlier) {
  std::vector<SnowRow> rows;
  const auto prepend = [&](const Table& older) {
    if (!tells_of_snow(older)) return;
    for (std::size_t row = older.size(); row-- > 0;) {
      if (rows.empty() || older.time[row] < rows.back().end) rows.push_back(snow_row(older, row));
    }
  };
  prepend(run);
  for (const Table& older : std::views::reverse(earlier)) prepend(older);
  std::ranges::reverse(rows);

  double last_depth_m = kMissing;
  for (SnowRow& row : rows) {
    const double rise_m = row.depth_m - last_depth_m;
    if (is_missing(row.snowfall_mm)) row.snowfall_mm = rise_m > 0 ? rise_m / kSnowMetresPerMm : 0;
    if (!is_missing(row.depth_m)) last_depth_m = row.depth_m;
  }
  return rows;
}

SnowStep snow_step(const SnowRow& row, const Exposure& exposure, const Location& location) {
  constexpr double kUsualClearSkyIndex = 0.5;
  double temperature = row.temperature;
  if (is_missing(temperature)) {
    temperature = usual_air(location, row.end).temperature;
    if (row.snowfall_mm > 0) temperature = std::min(temperature, 0.0);
  }
  const double ghi = is_missing(row.ghi) ? kUsualClearSkyIndex * exposure.sky.clear.ghi : row.ghi;
  return {.hours = to_hours(row.length),
          .snowfall_mm = row.snowfall_mm,
          .ground_depth_m = row.depth_m,
          .temperature = temperature,
          .gti = exposure.from_ghi(ghi).total(),
          .cos_tilt = exposure.geometry.cos_tilt};
}

}  // namespace

bool tells_of_snow(const Table& run) { return run.has("snowfall") || run.has("snow_depth"); }

bool may_begin_under_snow(const Table& run) {
  constexpr double kWarmNight = 10;
  if (!tells_of_snow(run)) return false;
  const double depth_m = snow_row(run, 0).depth_m;
  if (!is_missing(depth_m)) return depth_m >= kLeastSnowDepth;
  return !run.has("temperature") ||
         std::ranges::any_of(run.column("temperature"), [](double t) { return t < kWarmNight; });
}

SnowOutlook::SnowOutlook(const Plant& plant, const Location& location,
                         const sun::Turbidity& turbidity, const Table& run,
                         std::span<const Table> earlier) {
  if (!tells_of_snow(run)) return;
  const std::vector<SnowRow> rows = join_runs(run, earlier);
  start_ = rows.front().end - rows.front().length;
  ends_.reserve(rows.size());
  for (const SnowRow& row : rows) ends_.push_back(row.end);
  losses_.assign(rows.size(), 0);

  const sun::Observer observer(location);
  const Array whole{1, plant.mount};
  for (const Array& array : plant.arrays.empty() ? std::span(&whole, 1) : std::span(plant.arrays)) {
    SnowCover cover;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const SnowRow& row = rows[i];
      if (cover.clean() && row.snowfall_mm <= 0) continue;
      const Exposure exposure =
          expose(array.mount, plant.albedo, sun::Interval(row.end, row.length), observer,
                 turbidity.at(row.end));
      cover.advance(snow_step(row, exposure, location));
      losses_[i] = std::min(losses_[i] + array.share * cover.loss(), 1.0);
    }
  }
}

double SnowOutlook::loss_at(Time time) const {
  if (ends_.empty() || time <= start_ || time > ends_.back() + std::chrono::days{1}) return 0;
  return losses_[std::ranges::lower_bound(ends_, std::min(time, ends_.back())) - ends_.begin()];
}

}  // namespace pampero::pv
