#pragma once

#include <map>

#include "chain/learned_runs.h"
#include "chain/track.h"
#include "services/wind/inputs.h"
#include "services/wind/models.h"
#include "wind/forecast.h"

namespace pampero::wind_service {

/// Makes and publishes a farm's forecast, from the stored history alone.
class Issuer {
 public:
  explicit Issuer(const config::Config& config) : config_(config), shelf_(make_shelf(config)) {}

  [[nodiscard]] const std::shared_ptr<const models::Recipe>& recipe() const {
    return shelf_.recipe();
  }

  /// Returns the neighbouring farms whose runs it had to do without.
  std::vector<std::string> issue(service::Context& context, const chain::Occasion& occasion);

 private:
  /// One weather model's part in a forecast.
  struct Source {
    const history::RunsInUse* runs = nullptr;
    const FarmModel* fitted = nullptr;
    GatheredWeather gathered;
    std::optional<chain::LearnedRuns> learned;
  };

  [[nodiscard]] std::vector<Source> sources_of(const store::Transaction& store,
                                               const chain::Occasion& occasion,
                                               std::span<const history::RunsInUse> runs,
                                               const FarmModels& models,
                                               const std::string& version);

  [[nodiscard]] static wind::Outlook outlook_of(const chain::Occasion& occasion,
                                                std::span<const Source> sources,
                                                const FarmModel& best, wind::Situation situation,
                                                blend::Blend& blend);

  const config::Config& config_;
  FarmShelf shelf_;
  chain::EstimateCache estimates_;
  /// By site. They keep their paths' levels.
  std::map<std::string, FarmModels> unfitted_;
};

}  // namespace pampero::wind_service
