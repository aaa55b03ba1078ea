#include "blend/blend.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace pampero::blend {
namespace {

constexpr std::array kBandEndsMinutes{5, 10, 20, 30, 45, 60, 90, 120, 180, 240, 360, 720, 1440};
constexpr std::size_t kLongestSlowedBand = 8;
constexpr std::uint32_t kMeterAlone = 1U << kMeter;
constexpr double kHalfLifeHours = 200;
/// In hours of full sun: the corrections are held back by about a day of verified forecasts.
constexpr double kRidge = 0.3;
/// The regression's constant input. Below 1, it makes a bias a little slower to be believed.
constexpr double kBiasInput = 0.7;
/// The index about which the regression turns.
constexpr double kPivot = 0.7;

std::uint32_t band_of(Duration lead) {
  return std::ranges::lower_bound(kBandEndsMinutes, to_minutes(lead)) - kBandEndsMinutes.begin();
}

/// A learned source leaves less to correct, so that luck would count for more.
double slowness(const Blend::Trial& trial) { return trial.learned ? 3 : 1; }

bool has_lessons(const Blend::Trial& trial) {
  return trial.set != kMeterAlone && !(trial.learned && trial.means.size() == 1);
}

/// Inverse variances would suit independent errors. The meter, the images and the weather share the
/// clouds that nobody foresaw, so the better of them deserves more: about the tenth power, if it is
/// certain which that is. Weather models go wrong more each in its own way, and share the weight
/// of the best of them by the third power.
std::vector<double> weights_by(std::span<const double> errors, std::uint32_t set,
                               double certainty = 0) {
  const double power = -4 - 6 * certainty;
  const std::size_t others = std::popcount(set & ((1U << kWeather) - 1));
  std::vector<double> weights(errors.size());
  for (std::size_t i = 0; i < errors.size(); ++i) {
    weights[i] = std::pow(errors[i], i < others ? power : -3);
  }
  if (const auto models = std::span(weights).subspan(others); !models.empty()) {
    const double factor = std::pow(std::ranges::min(errors.subspan(others)), power) /
                          std::reduce(models.begin(), models.end());
    for (double& weight : models) weight *= factor;
  }
  const double total = std::reduce(weights.begin(), weights.end());
  for (double& weight : weights) weight /= total;
  return weights;
}

std::vector<double> regressors(std::vector<double> means) {
  for (double& mean : means) mean -= kPivot;
  means.push_back(kBiasInput);
  return means;
}

/// By the expected errors, each scaled by how its source has done. The others' record counts a
/// little too, so that an hour's luck does not decide.
std::vector<double> verified_weights(const Blend::Cell& cell, const Blend::Trial& trial) {
  const double shared_hours = 3 * slowness(trial) * slowness(trial);
  const double all = std::reduce(cell.squares.begin(), cell.squares.end());
  if (all <= 0) return weights_by(trial.errors, trial.set);
  const double sun_hours = cell.sums.gram.back() / (kBiasInput * kBiasInput);
  const double typical = all / static_cast<double>(cell.squares.size()) / sun_hours;
  std::vector<double> errors = trial.errors;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    errors[i] *= std::sqrt((cell.squares[i] + shared_hours * typical) / (sun_hours + shared_hours));
  }
  return weights_by(errors, trial.set, sun_hours / (sun_hours + shared_hours));
}

void learn_from(const Blend::Trial& trial, const Reading& reading, Blend::Cell& cell) {
  const std::size_t count = trial.means.size();
  const double kept = std::exp2(-trial.hours / kHalfLifeHours / slowness(trial));
  const double hours = trial.hours * reading.scale * reading.scale;
  for (std::size_t i = 0; i < count; ++i) {
    const double miss = (reading.index - trial.means[i]) / trial.errors[i];
    cell.squares[i] = kept * cell.squares[i] + hours * miss * miss;
  }
  for (double& sum : cell.sums.gram) sum *= kept;
  for (double& sum : cell.sums.moments) sum *= kept;
  cell.sums.add(regressors(trial.means), reading.index - kPivot, hours);

  // The regression is for what the weights, as they now stand, leave unexplained.
  cell.weights = verified_weights(cell, trial);
  learn::NormalEquations rest = cell.sums;
  for (std::size_t i = 0; i <= count; ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      rest.moments[i] -= rest.gram[std::min(i, j) * (count + 1) + std::max(i, j)] * cell.weights[j];
    }
  }
  if (trial.learned) {
    // Then it may only move weight from one source to another.
    constexpr double kPenalty = 1e5;
    std::vector<double> row(count + 1, 1);
    row.back() = 0;
    rest.add(row, 0, kPenalty);
    rest.gram.back() += kPenalty;
  }
  // The longer the lead, the longer one error lasts, and the less an hour teaches.
  const double minutes = kBandEndsMinutes[std::min<std::size_t>(trial.band, kLongestSlowedBand)];
  cell.corrections = rest.solve(kRidge * (1 + minutes / 30) * std::sqrt(slowness(trial)));
}

Blend::Trial part_of(const Blend::Trial& whole, std::uint32_t set) {
  Blend::Trial part{whole.valid_time, whole.band, whole.hours, whole.learned, set};
  std::size_t place = 0;
  for (std::uint32_t rest = whole.set; rest != 0; rest &= rest - 1, ++place) {
    if ((set & rest & -rest) == 0) continue;
    part.means.push_back(whole.means[place]);
    part.errors.push_back(whole.errors[place]);
  }
  return part;
}

/// The set itself, each source alone, and all but each: those that are needed when one stops.
std::vector<std::uint32_t> sets_within(std::uint32_t set) {
  std::vector<std::uint32_t> sets{set};
  for (std::uint32_t rest = set; rest != 0; rest &= rest - 1) {
    for (const std::uint32_t part : {rest & -rest, set & ~(rest & -rest)}) {
      if (part != 0 && std::ranges::find(sets, part) == sets.end()) sets.push_back(part);
    }
  }
  return sets;
}

Distribution weighted(std::span<const Opinion> opinions, std::span<const double> weights) {
  Distribution sum = Distribution::certain(0);
  for (std::size_t i = 0; i < opinions.size(); ++i) {
    sum.mean += weights[i] * opinions[i].index.mean;
    for (std::size_t level = 0; level < kLevels.size(); ++level) {
      sum.quantiles[level] += weights[i] * opinions[i].index.quantiles[level];
    }
  }
  return sum;
}

Blend::Cell& cell_of(Blend& blend, const Blend::Trial& trial) {
  return blend.cells.try_emplace({trial.band, trial.set}, trial.means.size()).first->second;
}

}  // namespace

void drop_stale(std::vector<Opinion>& opinions) {
  if (!std::ranges::all_of(opinions, &Opinion::stale)) {
    std::erase_if(opinions, [](const Opinion& one) { return one.stale; });
  }
}

Duration trial_spacing(Duration lead, Duration step) {
  return std::max(step, std::min<Duration>(lead / 6, std::chrono::hours{2}));
}

std::optional<std::size_t> Blend::weather_source(std::string_view model) {
  if (model.empty()) return kWeather;
  const auto found = std::find(sources.begin() + kWeather + 1, sources.end(), model);
  if (found != sources.end()) return found - sources.begin();
  if (sources.size() == kMostSources) return std::nullopt;
  sources.emplace_back(model);
  return sources.size() - 1;
}

Distribution Blend::combine(std::vector<Opinion> opinions, Time valid_time, Duration lead,
                            Duration step) {
  std::ranges::sort(opinions, {}, &Opinion::source);
  Trial trial{.valid_time = valid_time, .band = band_of(lead)};
  for (const Opinion& opinion : opinions) {
    trial.set |= 1U << opinion.source;
    trial.learned = trial.learned || opinion.learned;
    trial.means.push_back(opinion.index.mean);
    trial.errors.push_back(opinion.error);
  }
  // A stale source is not what was verified.
  if (!has_lessons(trial) || std::ranges::any_of(opinions, &Opinion::stale)) {
    return weighted(opinions, weights_by(trial.errors, trial.set));
  }
  Cell& cell = cell_of(*this, trial);
  const auto row = regressors(trial.means);
  const Distribution index =
      weighted(opinions, verified_weights(cell, trial))
          .shifted(std::inner_product(row.begin(), row.end(), cell.corrections.begin(), 0.0));
  const Duration spacing = trial_spacing(lead, step);
  if (valid_time - cell.last_trial >= spacing) {
    trial.hours = to_hours(std::min(valid_time - cell.last_trial, spacing + step));
    cell.last_trial = valid_time;
    trials.push_back(std::move(trial));
  }
  return index;
}

void Blend::verify(const std::function<Reading(Time)>& reading_at, Time oldest) {
  std::erase_if(trials, [&](const Trial& trial) {
    const Reading reading = reading_at(trial.valid_time);
    if (is_missing(reading.index)) return trial.valid_time < oldest;
    for (const std::uint32_t set : sets_within(trial.set)) {
      const Trial part = part_of(trial, set);
      if (has_lessons(part)) learn_from(part, reading, cell_of(*this, part));
    }
    double& hours = cell_of(*this, trial).hours;
    hours = hours * std::exp2(-trial.hours / kHalfLifeHours / slowness(trial)) + trial.hours;
    return true;
  });
}

std::optional<std::vector<double>> Blend::weights(Duration lead) const {
  const std::uint32_t band = band_of(lead);
  const auto of_band =
      std::ranges::subrange(cells.lower_bound({band, 0}), cells.lower_bound({band + 1, 0}));
  const auto most =
      std::ranges::max_element(of_band, {}, [](const auto& entry) { return entry.second.hours; });
  if (most == of_band.end() || most->second.weights.empty()) return std::nullopt;
  std::vector<double> all(sources.size(), kMissing);
  std::size_t place = 0;
  for (std::uint32_t rest = most->first.second; rest != 0; rest &= rest - 1, ++place) {
    all.at(std::countr_zero(rest)) = most->second.weights[place] + most->second.corrections[place];
  }
  return all;
}

}  // namespace pampero::blend
