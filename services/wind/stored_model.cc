#include "services/wind/stored_model.h"

#include <fmt/core.h>

#include "models/learned.h"
#include "pampero/v1/wind.pb.h"
#include "service/codec.h"

namespace pampero::wind_service {
namespace {

using models::assign;
using models::check_stored_model;
using models::to_vector;
using Stored = v1::WindModel;

void encode(const wind::References& references, Stored::References& stored) {
  stored.set_mean(references.mean);
  assign(stored.mutable_quantiles(), references.quantiles);
  assign(stored.mutable_autocorrelations(), references.autocorrelations);
  *stored.mutable_errors() = models::to_proto(references.errors);
}

wind::References restore(const Stored::References& stored) {
  check_stored_model(stored.quantiles().empty() ||
                     stored.quantiles_size() == std::ssize(learn::kLevels));
  return {stored.mean(), to_vector(stored.quantiles()), to_vector(stored.autocorrelations()),
          models::from_proto(stored.errors())};
}

void encode(const wind::Transfer& transfer, Stored::Transfer& stored) {
  assign(stored.mutable_power_terms(), transfer.power_terms);
  assign(stored.mutable_speed_terms(), transfer.speed_terms);
}

wind::Transfer restore(const Stored::Transfer& stored) {
  return {to_vector(stored.power_terms()), to_vector(stored.speed_terms())};
}

void encode(const wind::Ensemble& ensemble, Stored::Ensemble& stored) {
  const wind::Learners& learners = ensemble.learners;
  stored.set_neighbours(learners.features.neighbours);
  stored.set_season(learners.features.season);
  stored.set_longest_lead_seconds(learners.features.longest_lead.count());
  assign(stored.mutable_inputs(), learners.inputs);
  *stored.mutable_forest() = models::to_proto(learners.forest);
  for (const auto& network : learners.networks) *stored.add_networks() = models::to_proto(network);
  *stored.mutable_correction() = models::to_proto(ensemble.correction.model);
  assign(stored.mutable_narrowing_hours(), ensemble.correction.hours);
  assign(stored.mutable_narrowing(), ensemble.correction.narrowing);
  *stored.mutable_errors() = models::to_proto(ensemble.errors);
  stored.set_detail(learners.detail);
  stored.set_widening(ensemble.widening);
}

wind::Ensemble restore(const Stored::Ensemble& stored) {
  wind::Ensemble ensemble{
      .learners = {{stored.neighbours(), stored.season(), Duration{stored.longest_lead_seconds()}},
                   to_vector(stored.inputs()),
                   models::from_proto(stored.forest())},
      .correction = {models::from_proto(stored.correction()), to_vector(stored.narrowing_hours()),
                     to_vector(stored.narrowing())},
      .errors = models::from_proto(stored.errors()),
      .widening = stored.widening()};
  ensemble.learners.detail = stored.detail();
  for (const auto& network : stored.networks()) {
    check_stored_model(network.levels_size() == std::ssize(wind::kNetworkLevels));
    ensemble.learners.networks.push_back(models::from_proto(network));
  }
  return ensemble;
}

wind::SpeedErrors restore_speed_errors(const Stored& stored) {
  wind::SpeedErrors errors{.speed_bins = stored.speed_bins()};
  for (const auto& bin : stored.error_bins()) {
    check_stored_model(!bin.errors().empty());
    errors.bins.push_back({to_vector(bin.errors()), bin.bandwidth()});
  }
  check_stored_model(errors.empty() ||
                     (errors.speed_bins > 0 && errors.bins.size() % errors.speed_bins == 0));
  return errors;
}

}  // namespace

models::ModelName model_name(const config::Site& site) { return {site.id, "wind." + site.method}; }

std::string settings_of(const config::Site& site) {
  const config::Wind& wind = site.wind;
  return fmt::format("{} MW, step {}, horizon {}, hub {} m, shear {}, {} neighbours, {}, {}",
                     site.capacity_mw, format_duration(site.step), format_duration(site.horizon),
                     wind.hub_height_m, wind.shear_exponent, wind.neighbours,
                     wind.orders_by_fpe ? "fpe" : "aic", site.weather ? "weather" : "no weather");
}

void save_farm_model(store::Transaction& store, const config::Site& site, const wind::Model& model,
                     Time fitted_until) {
  Stored stored;
  encode(model.references, *stored.mutable_references());
  assign(stored.mutable_curve_speeds(), model.curve.speeds);
  assign(stored.mutable_curve_powers(), model.curve.powers);
  encode(model.fir, *stored.mutable_fir());
  encode(model.arx, *stored.mutable_arx());
  stored.set_speed_bins(model.speed_errors.speed_bins);
  for (const auto& bin : model.speed_errors.bins) {
    auto* added = stored.add_error_bins();
    assign(added->mutable_errors(), bin.errors);
    added->set_bandwidth(bin.bandwidth);
  }
  if (!model.alone.empty()) encode(model.alone, *stored.mutable_alone());
  if (!model.joint.empty()) encode(model.joint, *stored.mutable_joint());
  for (const auto& id : model.neighbours) stored.add_neighbours(id);
  for (const auto& day : model.day_scores) {
    auto* added = stored.add_day_scores();
    added->set_day(day.day);
    assign(added->mutable_scores(), day.scores);
  }
  stored.set_shortage(model.shortage);
  stored.set_settings(settings_of(site));
  models::save_model(store, model_name(site), kModelFormat, fitted_until,
                     stored.SerializeAsString());
}

FarmModel decode_farm_model(const v1::StoredModel& stored_model) {
  const auto stored = service::decode<Stored>(stored_model.payload());
  check_stored_model(stored.curve_speeds_size() == stored.curve_powers_size());
  wind::Model model{.references = restore(stored.references()),
                    .curve = {to_vector(stored.curve_speeds()), to_vector(stored.curve_powers())},
                    .fir = restore(stored.fir()),
                    .arx = restore(stored.arx()),
                    .speed_errors = restore_speed_errors(stored),
                    .alone = restore(stored.alone()),
                    .joint = restore(stored.joint()),
                    .neighbours = {stored.neighbours().begin(), stored.neighbours().end()},
                    .shortage = stored.shortage()};
  for (const auto& day : stored.day_scores()) {
    model.day_scores.push_back({day.day(), to_vector(day.scores())});
  }
  return {std::move(model), stored.settings()};
}

}  // namespace pampero::wind_service
