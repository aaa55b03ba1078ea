#include "portfolio/total.h"

#include <algorithm>
#include <cmath>

#include "portfolio/sum.h"
#include "sun/position.h"

namespace pampero::portfolio {
namespace {

/// The distance over which the correlation of errors is taken to fall to 1/e.
constexpr ByLead kCorrelationKm{30, 100, 200};
constexpr double kCorrelationWithoutPosition = 0.5;

double distance_km(const Location& one, const Location& other) {
  constexpr double kKmPerDegree = 111.2;
  const double east = std::remainder(one.longitude - other.longitude, 360) *
                      std::cos(radians((one.latitude + other.latitude) / 2));
  return kKmPerDegree * std::hypot(one.latitude - other.latitude, east);
}

ByLead mean_correlations(std::span<const Member> members, bool of_farms) {
  constexpr std::size_t kMostSampled = 300;
  std::vector<const Member*> sample;
  for (const Member& member : members) {
    if (member.is_farm == of_farms) sample.push_back(&member);
  }
  const std::size_t stride = sample.size() / kMostSampled + 1;
  ByLead sums{};
  double total = 0;
  for (std::size_t i = 0; i < sample.size(); i += stride) {
    for (std::size_t j = 0; j < i; j += stride) {
      const Member& one = *sample[i];
      const Member& other = *sample[j];
      const double weight = one.capacity_mw * other.capacity_mw;
      const bool placed = one.location && other.location;
      const double km = placed ? distance_km(*one.location, *other.location) : 0;
      total += weight;
      for (std::size_t lead = 0; lead < sums.size(); ++lead) {
        sums[lead] +=
            weight * (placed ? std::exp(-km / kCorrelationKm[lead]) : kCorrelationWithoutPosition);
      }
    }
  }
  for (double& sum : sums) sum = total > 0 ? sum / total : 1;
  return sums;
}

template <typename Values>
double variance_of(const Values& values) {
  double sum = 0;
  double squares = 0;
  for (const double value : values) {
    sum += value;
    squares += value * value;
  }
  return std::max(squares / values.size() - std::pow(sum / values.size(), 2), 0.0);
}

/// What can be said of a site with no forecast at all: its quantile at level p is `most` p^shape.
/// A farm then gives 31% of its capacity on average, and a plant 56% of what the sun allows.
struct Guess {
  double most = 0;
  double shape = 1;

  [[nodiscard]] double mean() const { return most / (1 + shape); }

  /// The same range, bent to another mean.
  [[nodiscard]] Distribution around(double wanted) const {
    Distribution bent = Distribution::certain(std::max(wanted, 0.0));
    const double top = std::max(most, wanted);
    for (std::size_t i = 0; i < kLevels.size() && wanted > 0; ++i) {
      bent.quantiles[i] = top * std::pow(kLevels[i], top / wanted - 1);
    }
    return bent;
  }
};

Guess guess_for(const Member& site, Time valid, Duration step) {
  if (site.is_farm) return {site.capacity_mw, 2.2};
  constexpr int kSamples = 4;
  double light = 0;
  for (int i = 0; i < kSamples; ++i) {
    const Time time = valid - step * (2 * i + 1) / (2 * kSamples);
    const double height = dot(sun::ephemeris(time).direction, sun::vertical(*site.location));
    // The root allows for panels that lean towards a low sun.
    light += std::sqrt(std::max(height, 0.0)) / kSamples;
  }
  return {site.capacity_mw * light, 0.8};
}

/// The members of one kind at one step.
struct KindSum {
  Sum forecast;
  /// Those without a distribution of their own; they are taken to err with all the others.
  Sum guessed;
  double present_mw = 0;
  bool any_spread = false;
};

KindSum sum_kind(std::span<const Member> members, std::span<const Part> parts, bool of_farms,
                 Time valid, Duration step, Total& total) {
  KindSum sum;
  std::vector<std::size_t> lacking;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (members[i].is_farm != of_farms) continue;
    const Part& part = parts[i];
    if (is_missing(part.power.mean)) {
      lacking.push_back(i);
      continue;
    }
    sum.present_mw += members[i].capacity_mw;
    total.reference += part.reference;
    total.potential += is_missing(part.potential) ? part.power.mean : part.potential;
    sum.any_spread = sum.any_spread || part.power.has_spread();
    if (part.power.has_spread()) {
      sum.forecast.add(part.power);
    } else {
      sum.guessed.add(guess_for(members[i], valid, step).around(part.power.mean));
    }
  }

  const double present = sum.forecast.stacked.mean + sum.guessed.stacked.mean;
  for (const auto i : lacking) {
    const Guess guess = guess_for(members[i], valid, step);
    if (guess.most == 0) continue;  // At night a plant is known to give nothing.
    const double mean =
        sum.present_mw > 0 ? std::min(present / sum.present_mw * members[i].capacity_mw, guess.most)
                           : guess.mean();
    // Others that give all or nothing do not make this one certain.
    sum.guessed.add(
        {mean, guess.around(std::clamp(mean, 0.1 * guess.most, 0.9 * guess.most)).quantiles});
    total.potential += mean;
    total.reference = kMissing;
    total.absent_mw += members[i].capacity_mw;
    total.absent.push_back(i);
  }
  return sum;
}

}  // namespace

Correlations correlations_of(std::span<const Member> members) {
  return {mean_correlations(members, false), mean_correlations(members, true)};
}

double correlation_of_paths(std::span<const Member> members,
                            std::span<const std::vector<Part>> steps) {
  constexpr std::size_t kLeastPaths = 20;
  double excess = 0;
  double room = 0;
  for (const std::vector<Part>& parts : steps) {
    std::vector<double> summed;
    Sum sum;
    for (std::size_t i = 0; i < members.size(); ++i) {
      const auto& paths = parts[i].paths;
      if (!members[i].is_farm || is_missing(parts[i].power.mean)) continue;
      if (summed.empty()) summed.resize(paths.size());
      if (paths.size() < kLeastPaths || paths.size() != summed.size()) return kMissing;
      std::ranges::transform(summed, paths, summed.begin(), std::plus{});
      const double own = variance_of(paths);
      sum.deviations += std::sqrt(own);
      sum.variances += own;
    }
    if (summed.empty()) continue;
    excess += variance_of(summed) - sum.variances;
    room += sum.deviations * sum.deviations - sum.variances;
  }
  return room > 1e-12 ? std::clamp(excess / room, 0.0, 1.0) : kMissing;
}

std::optional<Total> add_up(std::span<const Member> members, std::span<const Part> parts,
                            const Correlations& correlations, Time valid_time, Duration step,
                            Duration lead) {
  const std::size_t lead_class = lead <= std::chrono::hours{1}   ? 0
                                 : lead <= std::chrono::hours{6} ? 1
                                                                 : 2;
  Total total;
  KindSum all;
  double variance = 0;
  for (const bool of_farms : {false, true}) {
    const KindSum one = sum_kind(members, parts, of_farms, valid_time, step, total);
    const double correlation = (of_farms ? correlations.farms : correlations.plants)[lead_class];
    variance += std::pow(one.forecast.deviation(correlation) + one.guessed.deviations, 2);
    all.forecast.merge(one.forecast);
    all.forecast.merge(one.guessed);
    all.present_mw += one.present_mw;
    all.any_spread = all.any_spread || one.any_spread;
  }
  if (all.present_mw == 0) return std::nullopt;
  total.power = all.any_spread ? all.forecast.distribution(std::sqrt(variance))
                               : Distribution{.mean = all.forecast.stacked.mean};
  return total;
}

}  // namespace pampero::portfolio
