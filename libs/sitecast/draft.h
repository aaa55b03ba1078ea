#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sitecast/forecaster.h"
#include "sitecast/guidance.h"
#include "sitecast/recent.h"

namespace pampero::sitecast {

/// A forecast in the making.
class Draft {
 public:
  /// `fitted` may be null. All must outlive the draft.
  Draft(const Run& run, const Meter& meter, const Recent& recent,
        const MeterModels::Fitted* fitted);

  /// By a published method, which has no distribution.
  void write_from_meter(v1::Forecast& forecast) const;

  /// From all that the site has.
  void write_blended(v1::Forecast& forecast, station::Blend& blend, std::span<const double> levels);
  [[nodiscard]] std::string reference_method() const;

 private:
  [[nodiscard]] double clear(std::size_t place) const;
  [[nodiscard]] double usual_index() const;
  [[nodiscard]] bool is_guided(std::size_t place) const;
  [[nodiscard]] const v1::Forecast* reference_guidance() const;
  [[nodiscard]] double reference_at(std::size_t place, std::string_view method) const;
  void add(v1::Forecast& forecast, std::size_t place, const Prediction& prediction) const;

  /// Missing if the method lacks its model or its readings.
  [[nodiscard]] double published_index(std::size_t place) const;

  /// What can be said with no model: the newest index fading away, or with none the usual sky.
  [[nodiscard]] station::Outlook stand_in(std::size_t place) const;
  void explain_stand_in(v1::Forecast& forecast) const;

  /// By place in the series.
  [[nodiscard]] std::vector<std::optional<station::Opinion>> meter_opinions() const;
  [[nodiscard]] bool has_ensemble() const;
  [[nodiscard]] station::Outlook combine(std::size_t place,
                                         const std::optional<station::Opinion>& from_meter,
                                         station::Blend& blend, v1::Forecast& forecast);
  void name_meter_as_input(v1::Forecast& forecast) const;

  /// Says what a guidance brought to the forecast, or why it brought nothing.
  void credit(std::size_t which, v1::Forecast& forecast) const;

  const Run& run_;
  const Meter& meter_;
  const Recent& recent_;
  const station::Series& series_;
  const MeterModel* model_;
  const station::References* references_;
  std::vector<Guidance> guidance_;
  std::vector<bool> heard_;  ///< Whether each guidance had a part in any step.
  bool meter_heard_ = false;
};

}  // namespace pampero::sitecast
