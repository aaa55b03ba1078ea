#include "pv/orientation.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace pampero::pv {
namespace {

constexpr std::size_t kLeastComparisons = 12;
constexpr std::size_t kMostComparisons = 400;

/// A reading, with all about it that does not depend on the mount.
struct Comparison {
  sun::Interval moment;
  double turbidity;
  Air air;
  double ghi;
  double power;
};

/// The 90th percentile of each fortnight and time of day that has a week of readings.
std::vector<PowerReading> brightest_of(std::span<const PowerReading> readings) {
  constexpr Duration kDay = std::chrono::days{1};
  std::map<std::pair<std::int64_t, Duration>, std::vector<PowerReading>> groups;
  for (const PowerReading& reading : readings) {
    const Duration elapsed = reading.time - readings.front().time;
    groups[{elapsed / (14 * kDay), elapsed % kDay}].push_back(reading);
  }
  std::vector<PowerReading> brightest;
  for (auto& [key, group] : groups) {
    if (group.size() < 7) continue;
    std::ranges::sort(group, {}, &PowerReading::power);
    brightest.push_back({group[group.size() * 9 / 10].time, group[group.size() * 9 / 10].power});
  }
  return brightest;
}

std::vector<Comparison> comparisons_of(std::span<const PowerReading> readings, Duration step,
                                       const Location& location, const sun::Turbidity& turbidity) {
  constexpr double kLowestSun = 0.2;
  std::vector<Comparison> all;
  for (const auto& [time, power, ghi] : readings) {
    const Time middle = time - step / 2;
    if (sun::position(middle, location).cos_zenith < kLowestSun) continue;
    all.push_back(
        {sun::Interval(middle, Duration{0}), turbidity.at(time), usual_air(location, time),
         is_missing(ghi) ? sun::mean_sky(time, step, location, turbidity).clear.ghi : ghi, power});
  }
  if (all.size() <= kMostComparisons) return all;
  std::vector<Comparison> some;
  some.reserve(kMostComparisons);
  // Steps of the golden ratio, which cannot fall into step with the time of day.
  for (std::size_t i = 0; i < kMostComparisons; ++i) {
    some.push_back(all[static_cast<std::size_t>(std::fmod(i * 0.6180339887, 1) * all.size())]);
  }
  return some;
}

struct Candidate {
  Mount mount;
  double scale = 1;
  double error = 0;
};

Candidate try_plant(const Plant& plant, std::span<const Comparison> comparisons,
                    const sun::Observer& observer) {
  Response unclipped = plant.response;
  unclipped.clip_mw = INFINITY;
  const double top = std::ranges::max(comparisons, {}, &Comparison::power).power;
  std::vector<double> expected;
  double joint = 0;
  double spread = 0;
  for (const Comparison& each : comparisons) {
    const Exposure exposure = expose(plant, each.moment, observer, each.turbidity);
    expected.push_back(unclipped.power(exposure.from_ghi(each.ghi), exposure, each.air));
    if (each.power > 0.97 * top) continue;
    joint += expected.back() * each.power;
    spread += expected.back() * expected.back();
  }
  Candidate candidate{plant.mount, spread > 0 ? joint / spread : 1};
  for (std::size_t i = 0; i < comparisons.size(); ++i) {
    candidate.error +=
        std::abs(std::min(candidate.scale * expected[i], top) - comparisons[i].power);
  }
  return candidate;
}

/// The configured mount, with the glass and the cells that suit the readings best. Over one season,
/// better glass looks much like a flatter mount.
Candidate at_its_best(Plant plant, std::span<const Comparison> comparisons,
                      const sun::Observer& observer) {
  Candidate best = try_plant(plant, comparisons, observer);
  for (const double angular_loss : {0.05, 0.16, 0.25}) {
    for (const double low_light : {-0.02, 0.02, 0.06}) {
      plant.response.angular_loss = angular_loss;
      plant.response.low_light = low_light;
      const Candidate candidate = try_plant(plant, comparisons, observer);
      if (candidate.error < best.error) best = candidate;
    }
  }
  return best;
}

bool differ(const Mount& a, const Mount& b) {
  const auto* first = std::get_if<FixedMount>(&a);
  const auto* second = std::get_if<FixedMount>(&b);
  if (first == nullptr || second == nullptr) return first != second;
  const auto one = sun::Plane::facing(first->tilt_deg, first->azimuth_deg);
  const auto other = sun::Plane::facing(second->tilt_deg, second->azimuth_deg);
  return one.cos_incidence({other.east, other.north, other.cos_tilt}) < std::cos(radians(10));
}

}  // namespace

std::optional<OrientationCheck> check_orientation(std::span<const PowerReading> readings,
                                                  Duration step, const Plant& plant,
                                                  const Location& location,
                                                  const sun::Turbidity& turbidity) {
  std::vector<PowerReading> with_ghi;
  std::ranges::copy_if(readings, std::back_inserter(with_ghi),
                       [](const PowerReading& reading) { return !is_missing(reading.ghi); });
  auto comparisons = comparisons_of(with_ghi, step, location, turbidity);
  if (comparisons.size() < 2 * kLeastComparisons) {
    comparisons = comparisons_of(brightest_of(readings), step, location, turbidity);
  }
  if (comparisons.size() < kLeastComparisons) return std::nullopt;

  const sun::Observer observer(location);
  const Candidate configured = at_its_best(plant, comparisons, observer);
  Candidate best = configured;
  Plant one_plane = plant;
  one_plane.arrays.clear();
  const auto consider = [&](const Mount& mount) {
    one_plane.mount = mount;
    const Candidate candidate = try_plant(one_plane, comparisons, observer);
    if (candidate.error < best.error) best = candidate;
  };
  consider(Tracker{});
  for (int tilt = 0; tilt <= 90; tilt += 15) {
    for (int azimuth = 0; azimuth < (tilt == 0 ? 1 : 360); azimuth += 15) {
      consider(FixedMount{1.0 * tilt, 1.0 * azimuth});
    }
  }
  if (const auto* found = std::get_if<FixedMount>(&best.mount)) {
    const FixedMount coarse = *found;
    for (int tilt = -10; tilt <= 10; tilt += 5) {
      for (int turn = -10; turn <= 10; turn += 5) {
        consider(FixedMount{std::clamp(coarse.tilt_deg + tilt, 0.0, 90.0),
                            std::fmod(coarse.azimuth_deg + turn + 360, 360)});
      }
    }
  }
  constexpr double kClearlyBetter = 0.7;
  const bool is_other = !plant.arrays.empty() || differ(best.mount, plant.mount);
  if (best.error >= kClearlyBetter * configured.error || !is_other) {
    return OrientationCheck{configured.scale};
  }
  return OrientationCheck{best.scale, best.mount, best.error / configured.error};
}

}  // namespace pampero::pv
