#pragma once

#include <array>
#include <span>
#include <vector>

#include "station/series.h"

namespace pampero::station {

/// What the learners are told of the sky's recent past: the newest index, those before it, their
/// means, extremes and variability over several spans, and what the satellite and a diffuse sensor
/// saw. `readings` are as `Series::readings` gives them, and not empty. Any feature may be missing.
///
/// Stored models depend on the order and meaning of the features.
[[nodiscard]] std::vector<double> past_features(const Series& series,
                                                std::span<const std::size_t> readings);

/// Appends the lead from the newest reading to `target`, and the sun's place then.
void add_target_features(const Series& series, std::size_t newest, std::size_t target,
                         std::vector<double>& features);

/// Both are missing if the season is.
void add_season_features(double season, std::vector<double>& features);

/// What most changes the meaning of the other features, each at about 0 ± 1: the lead, the newest
/// index, the sun's height then and at the target, and the time of day.
using Situation = std::array<double, 5>;
[[nodiscard]] Situation situation_of(const Series& series, std::size_t newest, std::size_t target);

}  // namespace pampero::station
