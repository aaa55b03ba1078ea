#include "station/blend.h"

#include <bit>
#include <cmath>
#include <numeric>

namespace pampero::station {
namespace {

using Weights = std::array<double, kSources>;

constexpr std::array kBandEndsMinutes{5, 10, 20, 30, 45, 60, 90, 120, 180, 240, 360, 720, 1440};
constexpr std::size_t kLongestSlowedBand = 8;
constexpr std::uint32_t kMeterAlone = 1U << kMeter;
constexpr double kHalfLifeHours = 200;
/// In hours of full sun: the corrections are held back by about a day of verified forecasts.
constexpr double kRidge = 0.3;
/// The regression's constant input. Below 1, it makes a bias a little slower to be believed.
constexpr double kBiasInput = 0.7;
/// The starting spread counts for this many hours.
constexpr double kSpreadPriorHours = 8;

std::uint32_t band_of(Duration lead) {
  return std::ranges::lower_bound(kBandEndsMinutes, to_minutes(lead)) - kBandEndsMinutes.begin();
}

std::uint32_t cell_key(std::uint32_t band, std::uint32_t sources) { return 8 * band + sources; }

bool includes(std::uint32_t sources, std::size_t source) { return (sources >> source & 1U) != 0; }

std::uint32_t sources_of(const Weights& means) {
  std::uint32_t sources = 0;
  for (std::size_t i = 0; i < kSources; ++i) sources |= is_missing(means[i]) ? 0 : 1U << i;
  return sources;
}

/// Inverse variances would suit independent errors. These share the clouds that nobody foresaw, so
/// the better source deserves more: about the tenth power, if it is certain which that is.
Weights weights_by(const Weights& errors, std::uint32_t sources, double certainty = 0) {
  Weights weights{};
  double total = 0;
  for (std::size_t i = 0; i < kSources; ++i) {
    if (includes(sources, i)) total += weights[i] = std::pow(errors[i], -4 - 6 * certainty);
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

std::array<double, kSources + 1> regressors(const Weights& means, std::uint32_t sources) {
  std::array<double, kSources + 1> row{};
  for (std::size_t i = 0; i < kSources; ++i) {
    if (includes(sources, i)) row[i] = means[i] - kUsualIndex;
  }
  row.back() = kBiasInput;
  return row;
}

double stretch_of(const Blend::Cell& cell) {
  constexpr double kScoreOf90 = 1.2816;
  auto held = Blend::kStretches;
  for (std::size_t i = 0; i < held.size(); ++i) {
    const double expected = 2 * normal_level(kScoreOf90 * Blend::kStretches[i]) - 1;
    held[i] =
        (cell.hours_held[i] + kSpreadPriorHours * expected) / (cell.hours + kSpreadPriorHours);
  }
  return interpolate(held, Blend::kStretches, 0.8);
}

/// The hours of full sun that a cell has learned from.
double sun_hours(const Blend::Cell& cell) {
  return cell.sums.gram.back() / (kBiasInput * kBiasInput);
}

/// By the usual errors, each scaled by how its source has done. The others' record counts a little
/// too, so that an hour's luck does not decide.
Weights verified_weights(const Blend::Cell& cell, Weights usual, std::uint32_t sources) {
  constexpr double kSharedHours = 3;
  const double all = std::reduce(cell.squares.begin(), cell.squares.end());
  if (all <= 0) return weights_by(usual, sources);
  const double typical = all / std::popcount(sources) / sun_hours(cell);
  for (std::size_t i = 0; i < kSources; ++i) {
    usual[i] *=
        std::sqrt((cell.squares[i] + kSharedHours * typical) / (sun_hours(cell) + kSharedHours));
  }
  return weights_by(usual, sources, sun_hours(cell) / (sun_hours(cell) + kSharedHours));
}

void learn_mean(Blend::Cell& cell, const Blend::Trial& trial, std::uint32_t sources,
                const Sample& reading, double kept) {
  const double hours = trial.hours * std::pow(reading.clear, 2);
  for (std::size_t i = 0; i < kSources; ++i) {
    if (!includes(sources, i)) continue;
    const double miss = (reading.index() - trial.means[i]) / trial.errors[i];
    cell.squares[i] = kept * cell.squares[i] + hours * miss * miss;
  }
  for (double& sum : cell.sums.gram) sum *= kept;
  for (double& sum : cell.sums.moments) sum *= kept;
  cell.sums.add(regressors(trial.means, sources), reading.index() - kUsualIndex, hours);

  // The regression is for what the weights, as they now stand, leave unexplained.
  const Weights weights = verified_weights(cell, trial.errors, sources);
  learn::NormalEquations rest = cell.sums;
  for (std::size_t i = 0; i <= kSources; ++i) {
    for (std::size_t j = 0; j < kSources; ++j) {
      rest.moments[i] -= rest.gram[std::min(i, j) * (kSources + 1) + std::max(i, j)] * weights[j];
    }
  }
  // The longer the lead, the longer one error lasts, and the less an hour teaches.
  const double minutes = kBandEndsMinutes[std::min<std::size_t>(trial.band, kLongestSlowedBand)];
  cell.corrections = rest.solve(kRidge * (1 + minutes / 30));
}

void learn_spread(Blend::Cell& cell, const Blend::Trial& trial, double index, double kept) {
  const auto [low, median, high] = trial.centre;
  cell.hours = kept * cell.hours + trial.hours;
  for (std::size_t i = 0; i < Blend::kStretches.size(); ++i) {
    const bool held = index >= std::lerp(median, low, Blend::kStretches[i]) &&
                      index <= std::lerp(median, high, Blend::kStretches[i]);
    cell.hours_held[i] = kept * cell.hours_held[i] + (held ? trial.hours : 0);
  }
}

Outlook mixture(const Opinions& opinions, const Weights& weights) {
  Outlook mixed{.mean = 0};
  for (std::size_t i = 0; i < kSources; ++i) {
    if (!opinions[i]) continue;
    mixed.mean += weights[i] * opinions[i]->outlook.mean;
    for (std::size_t level = 0; level < kLevels.size(); ++level) {
      mixed.quantiles[level] += weights[i] * opinions[i]->outlook.quantiles[level];
    }
  }
  return mixed;
}

}  // namespace

double usual_error(Source source, Duration lead) {
  const double hours = to_hours(lead);
  if (source == kMeter) return fading_error(lead);
  const double error =
      source == kImages ? std::sqrt(0.0144 + 0.0085 * hours) : 0.2 + 0.0005 * hours;
  return std::min(error, kUsualDeviation);
}

Opinions heard(Opinions opinions) {
  if (std::ranges::any_of(opinions, [](const auto& one) { return one && !one->stale; })) {
    for (auto& opinion : opinions) {
      if (opinion && opinion->stale) opinion.reset();
    }
  }
  return opinions;
}

Outlook Blend::combine(const Opinions& opinions, Time valid_time, Duration lead, Duration step) {
  Trial trial{.valid_time = valid_time, .band = band_of(lead)};
  bool stale = false;
  for (std::size_t i = 0; i < kSources; ++i) {
    trial.means[i] = opinions[i] ? opinions[i]->outlook.mean : kMissing;
    trial.errors[i] = opinions[i] ? opinions[i]->error : kMissing;
    stale = stale || (opinions[i] && opinions[i]->stale);
  }
  const std::uint32_t sources = sources_of(trial.means);
  // The meter's own model is calibrated already, and a stale source is not what was verified.
  if (sources == kMeterAlone || stale) return mixture(opinions, weights_by(trial.errors, sources));

  Cell& cell = cells[cell_key(trial.band, sources)];
  Outlook outlook = mixture(opinions, verified_weights(cell, trial.errors, sources));
  const auto row = regressors(trial.means, sources);
  for (std::size_t i = 0; i < row.size(); ++i) outlook.shift(cell.corrections[i] * row[i]);
  const Duration spacing = std::max(step, std::min<Duration>(lead / 6, std::chrono::hours{2}));
  if (valid_time - cell.last_trial >= spacing) {
    trial.hours = to_hours(std::min(valid_time - cell.last_trial, spacing + step));
    trial.centre = {outlook.low(), outlook.median(), outlook.high()};
    trials.push_back(trial);
    cell.last_trial = valid_time;
  }
  const double median = outlook.median();
  const double stretch = stretch_of(cell);
  for (double& value : outlook.quantiles) value = std::lerp(median, value, stretch);
  outlook.tidy();
  return outlook;
}

void Blend::verify(const Series& series) {
  std::erase_if(trials, [&](const Trial& trial) {
    const auto place = series.place_of(trial.valid_time);
    if (!place || !series[*place].has_index()) return trial.valid_time < series.start;
    const double kept = std::exp2(-trial.hours / kHalfLifeHours);
    const std::uint32_t all = sources_of(trial.means);
    // Every subset learns too, so that it is ready on the day that a source stops.
    for (std::uint32_t some = all; some != 0; some = (some - 1) & all) {
      if (some == kMeterAlone) continue;
      learn_mean(cells[cell_key(trial.band, some)], trial, some, series[*place], kept);
    }
    learn_spread(cells[cell_key(trial.band, all)], trial, series[*place].index(), kept);
    return true;
  });
}

std::optional<Weights> Blend::weights(Duration lead) const {
  const std::uint32_t first = cell_key(band_of(lead), 0);
  const auto band = std::ranges::subrange(cells.lower_bound(first), cells.lower_bound(first + 8));
  const auto most =
      std::ranges::max_element(band, {}, [](const auto& entry) { return entry.second.hours; });
  if (most == band.end() || most->second.hours == 0) return std::nullopt;
  const std::uint32_t sources = most->first - first;
  const Weights usual{usual_error(kMeter, lead), usual_error(kImages, lead),
                      usual_error(kWeather, lead)};
  Weights weights = verified_weights(most->second, usual, sources);
  for (std::size_t i = 0; i < kSources; ++i) {
    weights[i] += includes(sources, i) ? most->second.corrections[i] : kMissing;
  }
  return weights;
}

}  // namespace pampero::station
