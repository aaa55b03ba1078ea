#pragma once

#include <optional>
#include <span>
#include <vector>

#include "chain/solar/guidance.h"
#include "chain/solar/meter_model.h"
#include "history/recent.h"

namespace pampero::chain {

/// A station's or a plant's potential in the making. Amounts are shares of the meter's peak, and go
/// by place in the series.
class Draft {
 public:
  /// `model` and `finished`, the forecast that came from the service before, may be null. All must
  /// outlive the draft.
  Draft(const Setting& setting, const history::Recent& recent, const MeterModel* model,
        const v1::Forecast* finished);

  /// By a published method, which has no distribution. Both say in `forecast` what they stand on.
  [[nodiscard]] std::vector<Distribution> from_meter(v1::Forecast& forecast) const;

  /// From all that the site has.
  [[nodiscard]] std::vector<Distribution> blended(std::span<const Guidance> guidance,
                                                  blend::Blend& blend, v1::Forecast& forecast);

  /// Its name, and its forecast.
  [[nodiscard]] std::string reference_method() const;
  [[nodiscard]] std::vector<double> reference() const;

 private:
  [[nodiscard]] double usual_index() const;
  [[nodiscard]] bool is_guided(std::size_t place) const;
  [[nodiscard]] bool has_ensemble() const { return model_ != nullptr && model_->ensemble; }
  /// Nothing for a site with no reading.
  [[nodiscard]] std::optional<Method> own_reference() const;

  /// Missing if the method lacks its model or its readings.
  [[nodiscard]] double published_index(Method method, std::size_t place) const;

  /// What can be said with no model: the newest index fading away, or with none the usual sky.
  [[nodiscard]] Distribution stand_in(std::size_t place) const;
  void explain_stand_in(v1::Forecast& forecast) const;

  [[nodiscard]] std::vector<std::optional<blend::Opinion>> meter_opinions() const;
  [[nodiscard]] Distribution combine(std::size_t place,
                                     const std::optional<blend::Opinion>& from_meter,
                                     blend::Blend& blend, v1::Forecast& forecast);
  void name_meter_as_input(v1::Forecast& forecast) const;
  /// Says what a guidance brought to the forecast, or why it brought nothing.
  void credit(const Guidance& guidance, v1::Forecast& forecast) const;

  const Setting& setting_;
  const config::Site& site_;
  const history::Recent& recent_;
  const station::Series& series_;
  const MeterModel* model_;
  const station::References* references_;
  const v1::Forecast* finished_;
  std::span<const Guidance> guidance_;
  std::uint32_t heard_ = 0;  ///< A bit for each source that had a part in any step.
};

}  // namespace pampero::chain
