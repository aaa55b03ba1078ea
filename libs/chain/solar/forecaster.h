#pragma once

#include <string>

#include "chain/agenda.h"
#include "chain/solar/guidance.h"
#include "chain/solar/meter_model.h"
#include "chain/track.h"
#include "history/recent.h"
#include "models/shelf.h"

namespace pampero::chain {

/// What a forecast is handed by the service before, or by the step before in its own.
struct Upstream {
  /// Of the same variable, from the site's other inputs. It may be null.
  v1::Forecast* forecast = nullptr;
  /// Names what that came through, such as "nameplate".
  std::string basis;
};

/// Makes each station's or plant's forecast of one variable, by the site's method.
class SolarForecaster {
 public:
  /// `config` must outlive it.
  SolarForecaster(const config::Config& config, v1::Variable variable, Physics physics = {});

  /// With nothing to add to the upstream forecast, it moves that into the result.
  [[nodiscard]] v1::Forecast forecast(const Occasion& occasion, const Upstream& upstream,
                                      service::Context& context);

  [[nodiscard]] std::vector<std::shared_ptr<const models::Recipe>> recipes() const {
    return {meter_models_.recipe(), weather_models_.recipe()};
  }

  /// Keeps what every site's forecasts have learned.
  void keep_tracks(service::Context& context, v1::FitReport& report) const;

 private:
  /// A weather model that has been learned for the site.
  struct Learned {
    const station::WeatherModel* model = nullptr;
    std::size_t site = 0;  ///< As the model numbers it.
  };

  struct Sources {
    std::vector<history::RunsInUse> runs;
    std::shared_ptr<const models::Shelf<WeatherModels>::Fitted> fitted;
    /// Both have one for each of the runs that has a learned model.
    std::vector<LearnedRuns> learned;
    std::vector<Learned> models;
  };

  void find_learned(const store::Transaction& store, const Occasion& occasion, Sources& sources);

  [[nodiscard]] std::vector<Guidance> gather(const Sources& sources, const Upstream& upstream,
                                             const Setting& setting, blend::Blend& blend,
                                             v1::Forecast& forecast) const;

  const config::Config& config_;
  v1::Variable variable_;
  Physics physics_;
  models::Shelf<MeterModel> meter_models_;
  models::Shelf<WeatherModels> weather_models_;
  EstimateCache estimates_;
};

}  // namespace pampero::chain
