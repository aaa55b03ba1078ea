#pragma once

#include <optional>
#include <span>

#include "pv/plant.h"

namespace pampero::pv {

/// One step of a plant's history.
struct Record {
  Time time;
  Exposure exposure;
  sun::TiltedIrradiance light;
  Air air;
  double power = 0;  ///< MW.
};

/// The level at which the power is cut off, if the highest readings crowd on one, in strong light
/// and on several days. A lower plateau that was ever exceeded is curtailment, and is not found.
[[nodiscard]] std::optional<double> find_clipping(std::span<const Record> records);

/// Fits all of the response but its clipping, to records in order of time, of which there must be
/// some. Three things keep it sound:
///  - each term is drawn towards the nameplate's, so a short or one-season history moves it little;
///  - Tukey's biweight ignores the partial outages that quality control let through;
///  - a record's weight halves every 120 days, since panels and sensors get dirty and are cleaned.
[[nodiscard]] Response fit_response(std::span<const Record> records, Duration step,
                                    const Response& nameplate);

}  // namespace pampero::pv
