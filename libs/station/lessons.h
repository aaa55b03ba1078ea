#pragma once

#include <span>
#include <vector>

#include "learn/matrix.h"
#include "station/features.h"
#include "station/outlook.h"
#include "station/series.h"

namespace pampero::station {

/// The circumstances of one training example.
struct Lesson {
  Time time;  ///< Of its target.
  Duration lead;
  double index;  ///< The newest one; the target is the change from it.
  double clear;  ///< At the target.
  Situation situation;
  bool stale;
  bool backwards;

  /// Whether it is a forecast as the site would really issue it, and so fit for calibration.
  [[nodiscard]] bool real() const { return !stale && !backwards; }
  /// The change that fading persistence forecasts.
  [[nodiscard]] double fading() const { return fading_index(index, lead) - index; }
};

struct Lessons {
  learn::Examples examples;
  std::vector<Lesson> about;           ///< One for each example.
  std::vector<std::uint32_t> columns;  ///< Which of the features the examples hold.
  std::size_t readings = 0;            ///< How many different targets they have.
};

/// Draws about `most` examples from the sites' histories, weighted by the square of the clear sky
/// so that their squared error is that of the reading, and so that each lead counts alike. Beside
/// the real forecasts there are two more kinds. Some start from an old reading, as after an outage.
/// And clouds come much as they go, so the series run backwards give as many again, marked as such.
[[nodiscard]] Lessons draw_lessons(std::span<const Series> sites, std::size_t leads,
                                   std::size_t most);

/// Completes the features with the site's place among `sites` (none for a stranger) and the
/// direction of time.
void add_site_features(std::optional<std::size_t> site, std::size_t sites, bool backwards,
                       std::vector<double>& features);

/// The features at `columns`.
[[nodiscard]] std::vector<double> pick(std::span<const double> features,
                                       std::span<const std::uint32_t> columns);

}  // namespace pampero::station
