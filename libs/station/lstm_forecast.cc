#include "station/lstm_forecast.h"

#include <cmath>

#include "core/parallel.h"

namespace pampero::station {
namespace {

constexpr double kLstmLowestSun = 0.1;
constexpr std::size_t kMoments = 7;
constexpr std::size_t kLeastSequences = 256;
constexpr std::size_t kMostSequences = 30'000;

/// The satellite's index at `place`. The paper interpolates gaps of up to two hours, but a forecast
/// cannot see a gap's far end, so the last value is held; after that the meter stands in.
double satellite_at(const Series& series, std::size_t place) {
  for (std::size_t back = 0; back <= place && series.span(back) <= std::chrono::hours{2}; ++back) {
    if (!is_missing(series[place - back].satellite)) return series[place - back].satellite;
  }
  return series[place].index();
}

/// `readings` are newest first; the oldest is repeated if they are too few.
std::vector<double> sequence_of(const Series& series, std::span<const std::size_t> readings,
                                bool with_satellite) {
  const double satellite = satellite_at(series, readings.front());
  std::vector<double> row;
  for (std::size_t back = kMoments; back-- > 0;) {
    row.push_back(series[readings[std::min(back, readings.size() - 1)]].index());
    if (with_satellite) row.push_back(satellite);
  }
  return row;
}

std::vector<std::uint32_t> leads_with_a_network(std::size_t leads) {
  constexpr std::size_t kMostNetworks = 12;
  const std::size_t count = std::min(leads, kMostNetworks);
  std::vector<std::uint32_t> chosen{1};
  for (std::size_t i = 1; i < count; ++i) {
    const double even = std::pow(leads, static_cast<double>(i) / static_cast<double>(count - 1));
    chosen.push_back(std::max<std::uint32_t>(chosen.back() + 1, std::lround(even)));
  }
  return chosen;
}

learn::Examples sequences_for(const Series& series, std::span<const std::size_t> daylight,
                              std::size_t lead, bool with_satellite) {
  learn::Examples examples;
  for (std::size_t i = lead; i < daylight.size(); ++i) {
    const std::size_t origin = daylight[i - lead];
    if (!series[origin].has_index() || !series[daylight[i]].has_index()) continue;
    examples.add(
        sequence_of(series, series.readings(origin, kMoments, kLstmLowestSun), with_satellite),
        series[daylight[i]].index());
  }
  return examples;
}

}  // namespace

double LstmForecaster::predict(const Series& series, std::size_t origin, std::size_t target) const {
  const auto readings = series.readings(origin, kMoments, kLstmLowestSun);
  if (readings.empty()) return kMissing;
  const auto row = sequence_of(series, readings, networks.front().inputs == 2);
  const std::size_t lead = std::clamp<std::size_t>(
      series.daylight_steps(readings.front(), target, kLstmLowestSun), leads.front(), leads.back());
  const std::size_t above = std::ranges::lower_bound(leads, lead) - leads.begin();
  double index = networks[above].predict(row);
  if (leads[above] != lead) {
    index = std::lerp(index, networks[above - 1].predict(row),
                      static_cast<double>(leads[above] - lead) / (leads[above] - leads[above - 1]));
  }
  return std::clamp(index, 0.0, kLargestIndex);
}

std::optional<LstmForecaster> fit_lstm_forecaster(const Series& series, std::size_t leads,
                                                  learn::LstmOptions options) {
  std::vector<std::size_t> daylight;
  std::size_t readings = 0;
  std::size_t seen_by_satellite = 0;
  for (std::size_t place = series.size(); place-- > 0 && readings < kMostSequences;) {
    const Sample& sample = series[place];
    if (!sample.lit() || sample.cos_zenith <= kLstmLowestSun) continue;
    daylight.push_back(place);
    if (sample.has_index()) ++readings;
    if (sample.has_index() && !is_missing(sample.satellite)) ++seen_by_satellite;
  }
  std::ranges::reverse(daylight);
  const bool with_satellite = seen_by_satellite >= std::min(kLeastSequences, readings / 2);
  options.inputs = with_satellite ? 2 : 1;

  LstmForecaster fitted{.leads = leads_with_a_network(leads)};
  fitted.networks.resize(fitted.leads.size());
  parallel_for(fitted.leads.size(), [&](std::size_t i) {
    const auto examples = sequences_for(series, daylight, fitted.leads[i], with_satellite);
    if (examples.size() < kLeastSequences) return;
    // Thirty epochs of a few weeks' history are too few steps to learn even persistence.
    constexpr std::size_t kLeastSteps = 600;
    learn::LstmOptions own = options;
    own.epochs = std::max<int>(own.epochs, kLeastSteps * own.batch / examples.size());
    own.seed += i;
    fitted.networks[i] = learn::fit_lstm(examples, own);
  });
  const auto untrained = [](const learn::Lstm& network) { return network.weights.empty(); };
  if (std::ranges::any_of(fitted.networks, untrained)) return std::nullopt;
  return fitted;
}

}  // namespace pampero::station
