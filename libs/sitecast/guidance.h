#pragma once

#include <optional>
#include <vector>

#include "sitecast/meter.h"
#include "station/blend.h"

namespace pampero::sitecast {

/// A forecast of the meter's variable from other inputs, as the blend hears it. What its `inputs`
/// are, and how old, says how good it should be.
class Guidance {
 public:
  /// `forecast` and `series` must outlive it.
  Guidance(const v1::Forecast& forecast, const Meter& meter, const station::Series& series,
           Time issue_time);

  [[nodiscard]] const v1::Forecast& forecast() const { return *forecast_; }
  /// The weather model's place if it stands on that alone, and otherwise the images'.
  [[nodiscard]] station::Source source() const { return source_; }
  /// Whether it stands on images alone, and the sun was too low for them.
  [[nodiscard]] bool blind() const { return blind_; }

  /// Null for a step that it does not have.
  [[nodiscard]] const v1::Step* step(std::size_t place) const { return steps_[place]; }
  /// Nothing for a step that it does not have. The step must have some light.
  [[nodiscard]] std::optional<station::Opinion> opinion(std::size_t place) const;

 private:
  const v1::Forecast* forecast_;
  const station::Series* series_;
  double peak_;
  Time issue_time_;
  station::Source source_;
  bool blind_ = false;
  std::vector<double> levels_;
  std::vector<const v1::Step*> steps_;
};

/// Whether a source's newest input is too old to count beside a fresh one, at that lead.
[[nodiscard]] bool is_stale(Duration age, Duration lead, Duration step);

}  // namespace pampero::sitecast
