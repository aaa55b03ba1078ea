#include "services/wind/models.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "history/history.h"
#include "services/wind/inputs.h"

namespace pampero::wind_service {
namespace {

constexpr Duration kRetryAfter = std::chrono::hours{1};

bool refit_is_due(const store::Transaction& store, const config::Site& site,
                  const models::ModelCache<FarmModel>::Fitted* fitted, Time time) {
  if (fitted == nullptr || fitted->model.settings != settings_of(site)) return true;
  const Duration age = time - fitted->fitted_until;
  if (!fitted->model.model.shortage.empty()) return age >= kRetryAfter;
  return site.wind.refit_every > Duration{0} && age >= site.wind.refit_every &&
         history::read_measurements(store, site, fitted->fitted_until + Duration{1}, time)
             .has("power");
}

}  // namespace

Models::Models(const config::Config& config)
    : config_(config), cache_(kModelFormat, decode_farm_model) {}

const ModelInUse& Models::for_run(store::Transaction& store, const config::Site& site,
                                  Time issue_time) {
  auto fitted = cache_.get(store, model_name(site));
  std::shared_ptr<const wind::Model> unsaved;
  if (refit_is_due(store, site, fitted.get(), issue_time)) {
    wind::Model model =
        wind::fit_model(farm_of(site), method_of(site),
                        read_history(store, config_, site, issue_time), site.weather.has_value())
            .model;
    // A history that has been lost must not cost the model that was fitted on it.
    const bool old_holds = fitted && fitted->model.settings == settings_of(site) &&
                           (model.references.empty() ||
                            (fitted->model.model.shortage.empty() && !model.shortage.empty()));
    if (old_holds) {
      spdlog::debug("\"{}\" keeps its model: {}", site.id, model.shortage);
    } else if (model.references.empty()) {
      unsaved = std::make_shared<const wind::Model>(std::move(model));
    } else {
      save_farm_model(store, site, model, issue_time);
      fitted = cache_.get(store, model_name(site));
      spdlog::debug("\"{}\" has the new model {}", site.id, fitted->version);
    }
  }

  ModelInUse& in_use = in_use_[site.id];
  const std::string version = unsaved ? "" : fitted->version;
  const bool changed = !in_use.model || in_use.version != version;
  in_use.model =
      unsaved ? unsaved : std::shared_ptr<const wind::Model>(fitted, &fitted->model.model);
  in_use.version = version;
  if (changed && wind::has_distribution(method_of(site))) {
    in_use.path_levels =
        wind::path_levels(in_use.model->day_scores, site.horizon / site.step, site.step);
  }
  return in_use;
}

std::string describe_shortage(const config::Site& site, const wind::Model& model, Time until) {
  wind::Farm with_table = farm_of(site);
  with_table.table = {{0}, {0}};
  const bool table_helps =
      can_forecast(with_table, model, method_of(site), site.weather.has_value());
  return fmt::format("\"{}\" has too little history up to {}: {}; give it more{}", site.id,
                     format_time(until), model.shortage,
                     table_helps ? ", or a power_curve in the configuration" : "");
}

}  // namespace pampero::wind_service
