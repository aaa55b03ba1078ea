#include "weather/arrival_light.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace pampero::weather {
namespace {

/// Above the atmosphere in January, W/m².
constexpr double kStrongestSun = 1415;
/// For twilight, a grid point beside the site, and rounding, W/m².
constexpr double kSlack = 20;
/// A value that is further out than this is not a near miss, W/m².
constexpr double kFarOut = 100;
/// The share of a run's light that may lie outside the limits: as it came, and once converted,
/// since a difference of sums magnifies their rounding.
constexpr double kSoundShare = 0.005;
constexpr double kConvertedShare = 0.02;

double excess_of(double value, double limit) {
  return is_missing(value) ? 0 : std::max({value - limit - kSlack, -kSlack - value, 0.0});
}

/// One way in which providers write light.
struct LightForm {
  const char* description;
  /// Nothing for the energy of each row.
  std::optional<Gathering> gathering;
};

/// A form that leaves next to no light only hides one wild value.
bool leaves_light(std::span<const double> raw, std::span<const double> converted) {
  const auto lit = std::ranges::count_if(converted, [](double value) { return value > 5; });
  const auto given = std::ranges::count_if(raw, [](double value) { return value > 0; });
  return lit > 0 && 8 * lit >= given;
}

bool are_alike(std::span<const double> a, std::span<const double> b) {
  return std::ranges::equal(a, b, [](double x, double y) { return !(std::abs(x - y) > kSlack); });
}

/// How well light follows the shape of its limits, whatever their size.
double likeness(std::span<const double> values, std::span<const double> limits) {
  double product = 0;
  double square = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_missing(values[row])) continue;
    product += values[row] * limits[row];
    square += limits[row] * limits[row];
  }
  return square > 0 ? product / std::sqrt(square) : 0;
}

ArrivalFault dropped_light(std::span<double> values, std::string kind, std::string_view cause) {
  std::ranges::fill(values, kMissing);
  return {std::move(kind), fmt::format("{}. That light is not used", cause), true};
}

/// Holds near misses to the limit, and so the night to darkness.
void hold_to_limits(std::span<double> values, std::span<const double> limits) {
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double excess = excess_of(values[row], limits[row]);
    if (excess == 0) continue;
    values[row] =
        excess > kFarOut && limits[row] > 0 ? kMissing : std::clamp(values[row], 0.0, limits[row]);
  }
}

}  // namespace

bool LightCheck::Misfit::is_within(double share) const {
  return excess <= share * light && worst <= kFarOut;
}

LightCheck::LightCheck(Time issue_time, std::span<const Time> times, Duration interval,
                       const std::optional<Location>& place)
    : issue_time_(issue_time),
      times_(times),
      lengths_(row_lengths(times, interval > Duration{0} ? interval : std::chrono::hours{1})),
      place_(place),
      top_(times.size(), {kStrongestSun, kStrongestSun}) {
  constexpr Duration kLongestRow = std::chrono::days{1};
  for (std::size_t row = 0; place && row < times.size(); ++row) {
    // A lone row, as a piece of a run may be, does not show what it covers.
    if (lengths_[row] > kLongestRow || (times.size() == 1 && interval == Duration{0})) continue;
    top_[row] = top_of_sky(times[row], lengths_[row], *place);
  }
}

std::optional<ArrivalFault> LightCheck::check(std::span<double> values, Light light) const {
  const std::vector<double> bounds = limits(light);
  const Misfit found = misfit(values, bounds);
  if (found.is_within(kSoundShare)) {
    return light == Light::kGlobal ? check_darkness(values) : std::nullopt;
  }
  if (auto fault = convert(values, bounds)) return fault;
  if (const auto shift = find_shift(values, light)) return name_shift(values, *shift);
  const bool is_local = found.rows <= 1 + values.size() / 20 || found.excess <= 0.1 * found.light;
  if (!is_local) return give_up(values, bounds);

  std::size_t first = 0;
  while (excess_of(values[first], bounds[first]) == 0) ++first;
  ArrivalFault fault{
      "beyond the sun",
      fmt::format("is {:.0f} W/m² at {}, when the sun gives {:.0f} at most. Such values are set to "
                  "that limit, or left out if they are far from it",
                  values[first], format_time(times_[first]), bounds[first])};
  hold_to_limits(values, bounds);
  return fault;
}

std::vector<double> LightCheck::limits(Light light, Duration shift) const {
  std::vector<double> bounds(times_.size());
  for (std::size_t row = 0; row < bounds.size(); ++row) {
    const bool is_moved = shift != Duration{0} && lengths_[row] <= std::chrono::days{1};
    const TopOfSky top =
        is_moved ? top_of_sky(times_[row] - shift, lengths_[row], *place_) : top_[row];
    bounds[row] = light == Light::kDirectNormal ? top.normal : top.horizontal;
  }
  return bounds;
}

LightCheck::Misfit LightCheck::misfit(std::span<const double> values,
                                      std::span<const double> limits) {
  Misfit found;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_missing(values[row])) continue;
    const double excess = excess_of(values[row], limits[row]);
    found.light += std::abs(values[row]);
    found.excess += excess;
    found.worst = std::max(found.worst, excess);
    if (excess > 0) ++found.rows;
  }
  return found;
}

/// The thickest cloud lets a few per cent through.
std::optional<ArrivalFault> LightCheck::check_darkness(std::span<double> values) const {
  constexpr double kHighSun = 500;
  constexpr double kDarkest = 5;
  constexpr Duration kLongEnough = std::chrono::hours{6};
  if (!place_) return std::nullopt;
  Duration day{0};
  double brightest = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_missing(values[row])) continue;
    brightest = std::max(brightest, values[row]);
    if (top_[row].horizontal > kHighSun) day += lengths_[row];
  }
  if (day < kLongEnough || brightest >= kDarkest) return std::nullopt;
  return dropped_light(
      values, "dark",
      brightest > 0 ? fmt::format("never passes {:.2g} W/m² under a high sun; if it is in kW/m² or "
                                  "MJ/m², give its unit in units",
                                  brightest)
                    : "is zero under a high sun, as when missing values were written as zeros");
}

std::optional<ArrivalFault> LightCheck::convert(std::span<double> values,
                                                std::span<const double> limits) const {
  using std::chrono::days;
  using std::chrono::hours;
  const std::array<LightForm, 6> forms{{
      {"the energy of each row, in J/m²", std::nullopt},
      {"a running total in J/m² since the run's start", Gathering{issue_time_}},
      {"a running total in J/m² that starts anew every 6 hours", Gathering{issue_time_, hours{6}}},
      {"a running total in J/m² that starts anew each day",
       Gathering{floor_to(issue_time_, days{1}), days{1}}},
      {"an average since the run's start", Gathering{issue_time_, {}, true}},
      {"an average that starts anew every 6 hours", Gathering{issue_time_, hours{6}, true}},
  }};
  const LightForm* reading = nullptr;
  std::vector<double> means;
  for (const LightForm& form : forms) {
    std::vector<double> tried(values.begin(), values.end());
    if (form.gathering) {
      tried = rates_of_gathered(times_, values, *form.gathering);
    } else {
      for (std::size_t row = 0; row < tried.size(); ++row)
        tried[row] /= 3600 * to_hours(lengths_[row]);
    }
    if (!misfit(tried, limits).is_within(kConvertedShare) || !leaves_light(values, tried)) continue;
    if (reading == nullptr) {
      reading = &form;
      means = std::move(tried);
    } else if (!are_alike(means, tried)) {
      return dropped_light(values, "two readings",
                           fmt::format("is not in W/m², and could be {}, or {}; give each row's "
                                       "mean, or its unit in units",
                                       reading->description, form.description));
    }
  }
  if (reading == nullptr) return std::nullopt;
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] =
        is_missing(means[row]) ? kMissing : std::clamp(means[row], 0.0, limits[row] + kSlack);
  }
  return ArrivalFault{reading->description,
                      fmt::format("is by its values {}, and is made into each row's mean in W/m²",
                                  reading->description)};
}

/// Of the delays that bring the light within the sun's, the one under which it follows it best.
std::optional<Duration> LightCheck::find_shift(std::span<const double> values, Light light) const {
  using std::chrono::hours;
  if (!place_) return std::nullopt;
  std::optional<Duration> best;
  double highest = likeness(values, limits(light));
  for (Duration shift = -hours{12}; shift < hours{12}; shift += std::chrono::minutes{30}) {
    const std::vector<double> bounds = limits(light, shift);
    if (!misfit(values, bounds).is_within(kSoundShare) || likeness(values, bounds) <= highest)
      continue;
    highest = likeness(values, bounds);
    best = shift;
  }
  return best;
}

/// A wrong clock and a wrong place look the same, so neither is corrected.
ArrivalFault LightCheck::name_shift(std::span<double> values, Duration shift) const {
  constexpr double kLongestBorneHours = 1.5;
  const double hours = to_hours(shift);
  const auto is_about = [&](double expected) {
    return std::abs(std::remainder(hours - expected, 24)) <= kLongestBorneHours;
  };
  const double solar_offset = place_->longitude / 15;
  const bool is_slight = std::abs(hours) <= kLongestBorneHours;
  const std::string cause = fmt::format(
      "comes about {:g} h {} the sun at {:g},{:g}; {}", std::abs(hours),
      hours < 0 ? "before" : "after", place_->latitude, place_->longitude,
      is_slight ? "check the clock: its time_zone, and stamp if rows are stamped at their start or "
                  "hold instants"
      : is_about(solar_offset)
          ? "its clock is likely in local time, labelled UTC, which misplaces all its columns; "
            "correct the times or time_zone"
      : is_about(2 * solar_offset)
          ? "a longitude likely has the wrong sign, as west is negative; else check time_zone"
          : "check its clock and time_zone, which would misplace all its columns, and the "
            "longitude");
  if (is_slight) return {"slightly shifted", cause + ". It is used as it is"};
  return dropped_light(values, "shifted", cause);
}

ArrivalFault LightCheck::give_up(std::span<double> values, std::span<const double> limits) const {
  constexpr std::size_t kRisesOfTotal = 6;
  if (rises_without_fall(values) >= kRisesOfTotal) {
    return dropped_light(values, "total",
                         "keeps rising, as a running total does; give its unit in units, such as "
                         "Wh/m² or kJ/m²");
  }
  double at_night = 0;
  double all = 0;
  double brightest = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_missing(values[row])) continue;
    all += std::abs(values[row]);
    if (limits[row] == 0) at_night += std::abs(values[row]);
    brightest = std::max(brightest, values[row]);
  }
  if (at_night > kConvertedShare * all && brightest <= kStrongestSun) {
    return dropped_light(values, "night",
                         "shines in the site's night; check the signs of the latitude and "
                         "longitude, the clock, and that each row holds its own mean");
  }
  return dropped_light(
      values, "bright",
      fmt::format("is more than the sun gives, up to {:.0f}; if it is in kJ/m², Wh/m² or J/cm², "
                  "give its unit in units, and else check the latitude, and that it is not on a "
                  "tilted plane",
                  brightest));
}

}  // namespace pampero::weather
