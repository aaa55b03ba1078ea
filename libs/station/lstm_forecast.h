#pragma once

#include <vector>

#include "learn/lstm.h"
#include "station/series.h"

namespace pampero::station {

/// Coletto and Alonso-Suárez's forecast: one LSTM for each lead, on the last seven indices and the
/// satellite's present one. Night (cos zenith ≤ 0.1) is cut out of the series, so a lead counts
/// steps of daylight.
struct LstmForecaster {
  /// Ascending. Past 12 leads only some have a network, and those between are interpolated.
  std::vector<std::uint32_t> leads;
  std::vector<learn::Lstm> networks;

  /// The index at `target`; missing with no reading to start from.
  [[nodiscard]] double predict(const Series& series, std::size_t origin, std::size_t target) const;
};

/// Trains the networks in parallel. Nothing is returned for fewer than 256 examples.
/// `options.inputs` is set here: the satellite is used if it saw a fair part of the history.
[[nodiscard]] std::optional<LstmForecaster> fit_lstm_forecaster(const Series& series,
                                                                std::size_t leads,
                                                                learn::LstmOptions options = {});

}  // namespace pampero::station
