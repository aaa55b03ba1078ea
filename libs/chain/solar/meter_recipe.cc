#include <fmt/format.h>

#include "chain/solar/meter_model.h"
#include "chain/solar/pools.h"
#include "chain/solar/settings.h"
#include "core/random.h"
#include "history/meter.h"
#include "pampero/v1/solar_models.pb.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::chain {
namespace {

/// The sliding window of `nar` moves on by this many steps at a time.
constexpr std::int64_t kNarRefitSteps = 50;

bool is_nar(const config::Site& site) { return config::method_of(site).method == Method::kNar; }

Duration history_span(const config::Site& site) {
  // Even a winter's nights leave the window of `nar` its 1,000 steps of daylight.
  if (is_nar(site)) return 4000 * site.step + std::chrono::days{2};
  return std::min<Duration>(200'000 * site.step, std::chrono::days{3653});
}

std::size_t leads_of(const config::Site& site) { return site.horizon / site.step; }

/// Fits what the method needs beside the references. Returns a note on it, or nothing if the
/// history is too short.
std::optional<std::string> fit_learner(const history::Meter& meter,
                                       std::span<const station::Series> series, MeterModel& model) {
  const config::Site& site = meter.site();
  const Method method = config::method_of(site).method;
  if (method == Method::kAuto) {
    // Beside the weather it has the first hours only, and what is learned from that sees the meter
    // too.
    auto fit =
        site.weather
            ? station::fit_ensemble(
                  series,
                  std::max<std::size_t>(std::min(site.horizon, kReachOfMeter) / site.step, 1),
                  {.most_examples = 80'000, .passes = 25})
            : station::fit_ensemble(series, leads_of(site));
    if (!fit) return std::nullopt;
    model.ensemble = std::move(fit->model);
    return fmt::format(
        "Networks, trees and a regression, on {} examples from {} site(s). On held-out days the "
        "RMSE over all leads is {:.1f}% of {}, and that of persistence {:.1f}%.",
        fit->examples, series.size(), 100 * fit->rmse,
        meter.variable() == v1::VARIABLE_POWER ? "capacity" : "1000 W/m²",
        100 * fit->persistence_rmse);
  }
  if (method == Method::kLstm) {
    model.lstm = station::fit_lstm_forecaster(series.front(), leads_of(site));
    if (!model.lstm) return std::nullopt;
    return fmt::format("{} LSTM(s), {} the satellite.", model.lstm->networks.size(),
                       model.lstm->networks.front().inputs == 2 ? "with" : "without");
  }
  if (method == Method::kNar) {
    model.nar = station::fit_nar(
        series.front(), {.bayesian = site.solar.nar_bayesian, .on_index = site.solar.nar_on_index});
    if (!model.nar) return std::nullopt;
    return "A nonlinear autoregression on the newest 1,000 steps of daylight.";
  }
  if (!model.members.front().references) return std::nullopt;
  return "The reference needs nothing more.";
}

std::optional<station::References> fit_and_note_references(const station::Series& series,
                                                           std::size_t leads,
                                                           v1::FitSection& section) {
  auto references = station::fit_references(series, leads);
  if (references) {
    section.add_notes(fmt::format(
        "From {} to {} the mean clear-sky index is {:.3f}, and its correlation over a step {:.3f}.",
        format_time(series.start), format_time(series.time(series.size() - 1)), references->mean,
        references->correlations.front()));
  }
  return references;
}

class MeterRecipe final : public models::Recipe {
 public:
  MeterRecipe(const config::Config& config, v1::Variable variable)
      : variable_(variable),
        pools_(config, variable),
        released_pools_(config, variable, /*of_format_1=*/true) {}

  [[nodiscard]] std::string kind(const config::Site& site) const override {
    if (!listens_to(site, variable_) || !config::method_of(site).is(MethodFacts::kLearns))
      return {};
    return fmt::format("{}.{}", service::variable_name(variable_), site.method);
  }

  [[nodiscard]] std::uint32_t format() const override { return MeterModel::kFormat; }

  [[nodiscard]] std::uint64_t settings(const config::Site& site) const override {
    return solar_settings(site) + (site.weather ? 1 : 0);
  }

  [[nodiscard]] Pools::Pool pool(const config::Site& site) const override {
    return pools_.of(site);
  }

  [[nodiscard]] Duration pause(const config::Site& site) const override {
    return std::min(Recipe::pause(site), kNarRefitSteps * site.step);
  }

  [[nodiscard]] std::optional<models::Fit> fit(const store::Transaction& store,
                                               const models::Order& order) const override {
    MeterModel model;
    models::Fit fit;
    std::vector<station::Series> histories;
    std::vector<v1::FitSection> sections;
    Duration shortest = Duration::max();
    for (const config::Site* site : order.pool) {
      const history::Meter meter(*site, variable_);
      v1::FitSection section;
      station::Series series = meter.history(store, order.until, history_span(*site), &section);
      if (series.size() == 0) continue;
      section.set_subject(site->id);
      section.set_title(fmt::format("{} from the {}", site->method, meter.name()));
      model.members.push_back(
          {site->id, fit_and_note_references(series, leads_of(*site), section)});
      shortest = std::min(shortest, order.until - series.start);
      histories.push_back(std::move(series));
      sections.push_back(std::move(section));
      fit.sites.push_back(site);
    }
    if (std::ranges::find_first_of(fit.sites, order.due) == fit.sites.end()) return std::nullopt;

    const config::Site& first = *order.pool.front();
    const auto note = fit_learner(history::Meter(first, variable_), histories, model);
    for (v1::FitSection& section : sections) {
      if (note) {
        section.add_notes(*note);
      } else {
        section.add_warnings(
            "The history is too short to fit. Until there is more, forecasts are persistence that "
            "fades to the usual sky, and are flagged.");
      }
      if (order.report != nullptr) *order.report->add_sections() = std::move(section);
    }
    if (!note) return std::nullopt;
    fit.payload = encode(model);
    fit.due =
        models::refit_time(order.until, shortest,
                           is_nar(first) ? kNarRefitSteps * first.step : std::chrono::days{180});
    return fit;
  }

  /// Format 1 has a pool's one model under its first site, with a digest of all their settings.
  [[nodiscard]] models::ModelName name(const store::Transaction& store,
                                       const config::Site& site) const override {
    models::ModelName own = Recipe::name(store, site);
    const config::Site* first = released_pools_.of(site).front();
    return first == &site || models::model_version(store, own) ? own : Recipe::name(store, *first);
  }

  [[nodiscard]] models::Terms terms(const config::Site& site,
                                    const v1::StoredModel& stored) const override {
    if (stored.format_version() > 1) return Recipe::terms(site, stored);
    std::uint64_t digest = 0;
    for (const config::Site* member : released_pools_.of(site)) {
      digest = stable_hash(fmt::format("{} {} {}", digest, member->id, released_settings(*member)));
    }
    const auto model = service::decode<v1::MeterModel>(stored.payload());
    const bool is_member =
        std::ranges::count(model.members(), site.id, &v1::MeterModel::Member::site) > 0;
    return {service::from_proto(model.terms().due()),
            is_member && model.terms().settings() == digest ? settings(site) : 0};
  }

 private:
  v1::Variable variable_;
  Pools pools_;
  Pools released_pools_;
};

}  // namespace

std::shared_ptr<const models::Recipe> meter_recipe(const config::Config& config,
                                                   v1::Variable variable) {
  return std::make_shared<MeterRecipe>(config, variable);
}

}  // namespace pampero::chain
