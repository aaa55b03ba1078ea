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
  if (references.empty()) return;
  stored.set_mean(references.climatology.mean);
  stored.mutable_quantiles()->Assign(references.climatology.quantiles.begin(),
                                     references.climatology.quantiles.end());
  assign(stored.mutable_autocorrelations(), references.autocorrelations);
  *stored.mutable_errors() = models::to_proto(references.errors);
}

wind::References restore(const Stored::References& stored) {
  if (stored.quantiles().empty()) return {};
  const bool is_released = stored.quantiles_size() == int{models::kReleasedLevelCount};
  check_stored_model(is_released || stored.quantiles_size() == std::ssize(kLevels));
  Distribution climatology{.mean = stored.mean()};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    climatology.quantiles[i] =
        stored.quantiles(static_cast<int>(is_released ? models::kPlacesOfLevels[i] : i));
  }
  return {climatology, to_vector(stored.autocorrelations()), models::from_proto(stored.errors())};
}

void encode(const wind::Transfer& transfer, Stored::Transfer& stored) {
  assign(stored.mutable_power_terms(), transfer.power_terms);
  assign(stored.mutable_speed_terms(), transfer.speed_terms);
}

wind::Transfer restore(const Stored::Transfer& stored) {
  return {to_vector(stored.power_terms()), to_vector(stored.speed_terms())};
}

void encode(const wind::Ensemble& ensemble, Stored::Ensemble& stored) {
  stored.set_neighbours(ensemble.features.neighbours);
  stored.set_season(ensemble.features.season);
  stored.set_longest_lead_seconds(ensemble.features.longest_lead.count());
  stored.set_earlier_run(ensemble.features.earlier_run);
  for (const auto& column : ensemble.features.columns)
    *stored.add_columns() = models::to_proto(column);
  *stored.mutable_learned() = models::to_proto(static_cast<const weather::Ensemble&>(ensemble));
}

/// Format 1 had fewer terms in its correction, and knew nothing of its own errors' size.
v1::LearnedEnsemble from_format_1(const Stored::Ensemble& stored) {
  const weather::Ensemble usual;
  v1::LearnedEnsemble learned = models::to_proto(usual);
  *learned.mutable_inputs() = stored.inputs();
  *learned.mutable_committee()->mutable_forest() = stored.forest();
  *learned.mutable_committee()->mutable_networks() = stored.networks();
  learned.set_detail(stored.detail());
  *learned.mutable_correction() = stored.correction();
  learned.mutable_correction()->mutable_coefficients()->Resize(weather::Correction::kTerms, 0);
  *learned.mutable_narrowing_hours() = stored.narrowing_hours();
  *learned.mutable_narrowing() = stored.narrowing();
  *learned.mutable_errors() = stored.errors();
  learned.set_widening(stored.widening());
  return learned;
}

wind::Ensemble restore(const Stored::Ensemble& stored) {
  if (!stored.has_learned() && stored.networks().empty()) return {};
  wind::Ensemble ensemble{
      models::from_proto(stored.has_learned() ? stored.learned() : from_format_1(stored)),
      {stored.neighbours(), stored.season(), Duration{stored.longest_lead_seconds()},
       stored.earlier_run()}};
  for (const auto& column : stored.columns())
    ensemble.features.columns.push_back(models::from_proto(column));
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

void encode(const FarmModel& farm, Stored& stored) {
  const wind::Model& model = farm.model;
  stored.set_weather_model(farm.weather_model);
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
}

FarmModel restore(const Stored& stored) {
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
  return {stored.weather_model(), std::move(model)};
}

}  // namespace

std::string encode(const FarmModels& models) {
  Stored stored;
  for (const FarmModel& model : models)
    encode(model, &model == models.data() ? stored : *stored.add_others());
  return stored.SerializeAsString();
}

FarmModels decode_farm_models(const v1::StoredModel& stored_model) {
  const auto stored = service::decode<Stored>(stored_model.payload());
  FarmModels models{restore(stored)};
  for (const auto& other : stored.others()) models.push_back(restore(other));
  return models;
}

}  // namespace pampero::wind_service
