#include "services/wind/models.h"

#include <fmt/format.h>

#include "config/methods.h"
#include "core/error.h"
#include "core/random.h"
#include "pampero/v1/wind.pb.h"
#include "service/codec.h"
#include "services/wind/inputs.h"
#include "services/wind/report.h"

namespace pampero::wind_service {
namespace {

constexpr Duration kRetryAfter = std::chrono::hours{1};

/// As models of format 1 hold them.
std::string released_settings(const config::Site& site) {
  const config::Wind& wind = site.wind;
  return fmt::format("{} MW, step {}, horizon {}, hub {} m, shear {}, {} neighbours, {}, {}",
                     site.capacity_mw, format_duration(site.step), format_duration(site.horizon),
                     wind.hub_height_m, wind.shear_exponent, wind.neighbours,
                     wind.orders_by_fpe ? "fpe" : "aic", site.weather ? "weather" : "no weather");
}

std::string describe_shortage(const config::Site& site, const wind::Model& model, Time until) {
  wind::Farm with_table = farm_of(site);
  with_table.table = {{0}, {0}};
  const bool table_helps =
      can_forecast(with_table, model, config::method_of(site).method, site.weather.has_value());
  return fmt::format("\"{}\" has too little history up to {}: {}; give it more{}", site.id,
                     format_time(until), model.shortage,
                     table_helps ? ", or a power_curve in the configuration" : "");
}

/// Those that have what their method needs come first, and among them the more accurate.
auto rank_of(const FarmFit& farm) {
  const wind::Model& model = farm.fit.model;
  return std::tuple(!model.shortage.empty(), model.curve.empty(),
                    (model.joint.empty() ? model.alone : model.joint).rmse);
}

class FarmRecipe final : public models::Recipe {
 public:
  explicit FarmRecipe(const config::Config& config) : config_(config) {}

  /// Each method has a model of its own, so that trying one does not disturb another.
  [[nodiscard]] std::string kind(const config::Site& site) const override {
    return site.kind == config::SiteKind::kWind ? "wind." + site.method : "";
  }

  [[nodiscard]] std::uint32_t format() const override { return kModelFormat; }

  [[nodiscard]] std::uint64_t settings(const config::Site& site) const override {
    return models::settings_with_inputs(site, stable_hash(released_settings(site)), true);
  }

  [[nodiscard]] Duration pause(const config::Site& /*site*/) const override { return kRetryAfter; }

  [[nodiscard]] models::Terms terms(const config::Site& site,
                                    const v1::StoredModel& stored) const override {
    const Time fitted_until = service::from_proto(stored.fitted_until());
    models::Terms terms = Recipe::terms(site, stored);
    if (stored.format_version() == 1) {
      const auto model = service::decode<v1::WindModel>(stored.payload());
      terms = {model.shortage().empty() ? kDistantFuture : fitted_until + kRetryAfter,
               model.settings() == released_settings(site) ? settings(site) : 0};
    }
    if (site.wind.refit_every > Duration{0}) {
      terms.due = std::min(terms.due, fitted_until + site.wind.refit_every);
    }
    return terms;
  }

  [[nodiscard]] std::optional<models::Fit> fit(const store::Transaction& store,
                                               const models::Order& order) const override {
    const config::Site& site = *order.pool.front();
    std::vector<FarmFit> fits = fit_each_weather_model(store, site, order);
    std::ranges::stable_sort(fits, {}, rank_of);
    const wind::Model& best = fits.front().fit.model;
    // A history that has been lost must not cost the model that was fitted on it.
    if (!best.shortage.empty() && has_whole_model(store, site)) return std::nullopt;
    if (!can_forecast(farm_of(site), best, config::method_of(site).method,
                      site.weather.has_value())) {
      throw InputError(describe_shortage(site, best, order.until));
    }

    const bool is_whole = best.shortage.empty();
    const bool has_any = !best.references.empty();
    FarmModels models;
    for (FarmFit& farm : fits) {
      if (!models.empty() && farm.fit.model.shortage.empty() != is_whole) break;
      if (order.report != nullptr) *order.report->add_sections() = report_on(site, farm);
      models.push_back({farm.weather_model, std::move(farm.fit.model)});
    }
    if (!has_any) return std::nullopt;
    return models::Fit{
        encode(models), is_whole ? kDistantFuture : order.until + models::kProvisional, {&site}};
  }

 private:
  [[nodiscard]] bool has_whole_model(const store::Transaction& store,
                                     const config::Site& site) const {
    const auto stored = models::load_model(store, name(store, site), kModelFormat);
    return stored && terms(site, *stored).settings == settings(site) &&
           service::decode<v1::WindModel>(stored->payload()).shortage().empty();
  }

  [[nodiscard]] std::vector<FarmFit> fit_each_weather_model(const store::Transaction& store,
                                                            const config::Site& site,
                                                            const models::Order& order) const {
    const wind::Farm farm = farm_of(site);
    const Method method = config::method_of(site).method;
    Screening screening;
    const wind::Readings readings =
        read_readings(store, site, order.until - site.wind.fit_history, order.until, &screening)
            .good;
    const auto names = history::weather_models(store, site);
    std::vector<FarmFit> fits;
    for (const std::string& name : names) {
      const wind::History history = read_history(store, config_, site, name, readings);
      if (history.runs.empty() && (&name != &names.back() || !fits.empty())) continue;
      FarmFit& fit = fits.emplace_back(name, screening);
      fit.fit = wind::fit_model(farm, method, history, site.weather.has_value());
      if (order.report != nullptr && !order.report->brief()) {
        fit.comparison = wind::compare_methods(farm, method, history);
      }
    }
    return fits;
  }

  const config::Config& config_;
};

}  // namespace

FarmShelf make_shelf(const config::Config& config) {
  return {std::make_shared<FarmRecipe>(config), decode_farm_models};
}

FarmModel unfitted_model(Method method) {
  return {.model = {.shortage = facts_of(method).is(MethodFacts::kLearns)
                                    ? "no model has been fitted"
                                    : ""}};
}

}  // namespace pampero::wind_service
