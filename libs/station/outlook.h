#pragma once

#include "core/distribution.h"
#include "core/time.h"

namespace pampero::station {

/// The mean index of a mid-latitude site, for one of which nothing is known.
inline constexpr double kUsualIndex = 0.7;
/// The deviation of the index about it.
inline constexpr double kUsualDeviation = 0.3;

/// The usual autocorrelation of the index: exp(-(lead / 12 h)^0.6).
[[nodiscard]] double usual_correlation(Duration lead);

/// A distribution of the usual shape (logit-normal), for a forecast that comes with none. `error`
/// is about its deviation at a middling index; it narrows and leans towards either end.
[[nodiscard]] Distribution usual_outlook(double mean, double error);

/// Persistence of `index` that fades to kUsualIndex: what a meter allows before anything is fitted.
[[nodiscard]] double fading_index(double index, Duration lead);
[[nodiscard]] double fading_error(Duration lead);

/// The RMSE of the index that images and a weather model usually have, `lead` after their input.
[[nodiscard]] double image_error(Duration lead);
[[nodiscard]] double weather_error(Duration lead);

}  // namespace pampero::station
