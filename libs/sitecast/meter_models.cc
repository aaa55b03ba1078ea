#include "sitecast/meter_models.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/random.h"
#include "service/forecasts.h"

namespace pampero::sitecast {
namespace {

using std::chrono::days;

constexpr std::size_t kLargestPool = 6;
/// The sliding window of `nar` moves on by this many steps at a time.
constexpr std::int64_t kNarRefitSteps = 50;

bool needs_model(const config::Site& site, v1::Variable variable) {
  return uses_meter(site) && site.method != "persistence" &&
         site.method != "clear-sky-persistence" &&
         (variable == v1::VARIABLE_GHI || site.kind == config::SiteKind::kPv);
}

Duration history_span(const config::Site& site) {
  // Even a winter's nights leave the window of `nar` its 1,000 steps of daylight.
  if (site.method == "nar") return 4000 * site.step + days{2};
  return std::min<Duration>(200'000 * site.step, days{3653});
}

std::size_t leads_of(const config::Site& site) { return site.horizon / site.step; }

/// Fits what the method needs beside the references. Returns a note on it, or nothing if the
/// history is too short.
std::optional<std::string> fit_learner(const Meter& meter, std::span<const station::Series> series,
                                       MeterModel& model) {
  const config::Site& site = meter.site();
  if (site.method == "auto") {
    auto fit = station::fit_ensemble(series, leads_of(site));
    if (!fit) return std::nullopt;
    model.ensemble = std::move(fit->model);
    return fmt::format(
        "Networks, trees and a regression, on {} examples from {} site(s). On held-out days the "
        "RMSE over all leads is {:.1f}% of {}, and that of persistence {:.1f}%.",
        fit->examples, series.size(), 100 * fit->rmse,
        meter.variable() == v1::VARIABLE_POWER ? "capacity" : "1000 W/m²",
        100 * fit->persistence_rmse);
  }
  if (site.method == "lstm") {
    model.lstm = station::fit_lstm_forecaster(series.front(), leads_of(site));
    if (!model.lstm) return std::nullopt;
    return fmt::format("{} LSTM(s), {} the satellite.", model.lstm->networks.size(),
                       model.lstm->networks.front().inputs == 2 ? "with" : "without");
  }
  if (site.method == "nar") {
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

}  // namespace

bool uses_meter_alone(const config::Site& site) {
  return site.method != "auto" && uses_meter(site);
}

bool uses_meter(const config::Site& site) {
  const bool image_method = site.method == "farneback-blend" || site.method == "block-matching" ||
                            (site.method == "persistence" && !site.region.empty());
  return site.kind != config::SiteKind::kWind && site.measurements && !image_method;
}

MeterModels::MeterModels(const config::Config& config, v1::Variable variable)
    : variable_(variable) {
  std::map<std::pair<Duration, Duration>, std::size_t> open_pools;
  for (const config::Site& site : config.sites) {
    if (!needs_model(site, variable)) continue;
    std::size_t place = pools_.size();
    if (site.method == "auto") {
      std::size_t& open = open_pools.try_emplace({site.step, site.horizon}, place).first->second;
      if (open < place && pools_[open].sites.size() == kLargestPool) open = place;
      place = open;
    }
    if (place == pools_.size()) {
      pools_.push_back(
          {{site.id, fmt::format("{}.{}", service::variable_name(variable), site.method)}});
    }
    Pool& pool = pools_[place];
    pool.sites.push_back(&site);
    pool.settings = stable_hash(fmt::format("{} {} {}", pool.settings, site.id, settings_of(site)));
    pool_places_[site.id] = place;
  }
}

const MeterModels::Pool* MeterModels::pool_of(const config::Site& site) const {
  const auto found = pool_places_.find(site.id);
  return found == pool_places_.end() ? nullptr : &pools_[found->second];
}

std::shared_ptr<const MeterModels::Fitted> MeterModels::current(store::Transaction& store,
                                                                const config::Site& site,
                                                                Time time) {
  const Pool* pool = pool_of(site);
  if (pool == nullptr) return nullptr;
  auto fitted = cache_.get(store, pool->name);
  const bool holds = fitted && fitted->model.terms.hold(time, pool->settings) &&
                     (fitted->model.place_of(site.id) || time < fitted->fitted_until + days{1});
  const Duration pause = std::min<Duration>(std::chrono::hours{6}, kNarRefitSteps * site.step);
  if (!holds && begin_attempt(store, pool->name, time, pause)) {
    spdlog::debug("fitting {} for \"{}\" up to {}", pool->name.kind, site.id, format_time(time));
    v1::FitReport unread;
    fit(store, *pool, time, unread);
    fitted = cache_.get(store, pool->name);
  }
  return fitted && fitted->model.terms.settings == pool->settings ? fitted : nullptr;
}

bool MeterModels::knows(const store::Transaction& store, const config::Site& site) {
  const Pool* pool = pool_of(site);
  const auto fitted = pool == nullptr ? nullptr : cache_.get(store, pool->name);
  return fitted && fitted->model.place_of(site.id);
}

void MeterModels::fit_all(store::Transaction& store, Time until, v1::FitReport& report) const {
  for (const Pool& pool : pools_) fit(store, pool, until, report);
}

void MeterModels::fit(store::Transaction& store, const Pool& pool, Time until,
                      v1::FitReport& report) const {
  MeterModel model;
  std::vector<station::Series> histories;
  std::vector<v1::FitSection*> sections;
  Duration shortest = Duration::max();
  for (const config::Site* site : pool.sites) {
    const Meter meter(*site, variable_);
    v1::FitSection section;
    station::Series series = meter.history(store, until, history_span(*site), &section);
    if (series.size() == 0) continue;
    section.set_subject(site->id);
    section.set_title(fmt::format("{} from the {}", site->method, meter.name()));
    model.members.push_back({site->id, fit_and_note_references(series, leads_of(*site), section)});
    shortest = std::min(shortest, until - series.start);
    histories.push_back(std::move(series));
    sections.push_back(report.add_sections());
    *sections.back() = std::move(section);
  }
  if (histories.empty()) return;

  const config::Site& first = *pool.sites.front();
  const auto note = fit_learner(Meter(first, variable_), histories, model);
  for (v1::FitSection* section : sections) {
    if (note) {
      section->add_notes(*note);
    } else {
      section->add_warnings(
          "The history is too short to fit. Until there is more, forecasts are persistence that "
          "fades to the usual sky, and are flagged.");
    }
  }
  if (!note) return;
  const Duration longest = first.method == "nar" ? kNarRefitSteps * first.step : days{180};
  model.terms = {refit_time(until, shortest, longest), pool.settings};
  models::save_model(store, pool.name, MeterModel::kFormat, until, encode(model));
}

}  // namespace pampero::sitecast
