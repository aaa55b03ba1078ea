#include "chain/solar/meter_model.h"

#include <algorithm>

#include "models/learned.h"
#include "pampero/v1/solar_models.pb.h"
#include "service/codec.h"

namespace pampero::chain {
namespace {

using models::assign;
using models::check_stored_model;
using models::to_vector;

void encode_ensemble(const station::Ensemble& ensemble, v1::MeterModel::Ensemble& stored) {
  assign(stored.mutable_columns(), ensemble.columns);
  for (const auto& network : ensemble.networks) *stored.add_networks() = models::to_proto(network);
  *stored.mutable_forest() = models::to_proto(ensemble.forest);
  assign(stored.mutable_regression(), ensemble.regression.coefficients);
  for (const auto& [mean, deviation] : ensemble.regression.scales) {
    v1::LearnedScale& scale = *stored.add_regression_scales();
    scale.set_mean(mean);
    scale.set_deviation(deviation);
  }
  stored.set_trust(ensemble.trust);
  stored.mutable_corrections()->Assign(ensemble.corrections.begin(), ensemble.corrections.end());
}

station::Ensemble decode_ensemble(const v1::MeterModel::Ensemble& stored, std::size_t sites) {
  station::Ensemble ensemble{.sites = sites,
                             .columns = to_vector(stored.columns()),
                             .forest = models::from_proto(stored.forest()),
                             .trust = stored.trust()};
  check_stored_model(!stored.networks().empty() &&
                     stored.corrections_size() == std::ssize(kLevels) &&
                     ensemble.forest.input_count == ensemble.columns.size());
  const auto& scales = stored.regression_scales();
  ensemble.regression.coefficients = to_vector(stored.regression());
  check_stored_model(scales.size() == std::ssize(ensemble.columns) &&
                     ensemble.regression.coefficients.size() ==
                         station::Regression::terms(ensemble.columns.size()));
  for (const auto& scale : scales) {
    ensemble.regression.scales.push_back({scale.mean(), scale.deviation()});
  }
  std::ranges::copy(stored.corrections(), ensemble.corrections.begin());
  for (const auto& each : stored.networks()) {
    const auto& network = ensemble.networks.emplace_back(models::from_proto(each));
    check_stored_model(network.levels.size() == kLevels.size() &&
                       network.input_scales.size() == ensemble.columns.size());
  }
  return ensemble;
}

void encode_lstms(const station::LstmForecaster& lstm, v1::MeterModel& stored) {
  for (std::size_t i = 0; i < lstm.leads.size(); ++i) {
    v1::MeterModel::Lstm& network = *stored.add_lstms();
    network.set_lead(lstm.leads[i]);
    network.set_inputs(lstm.networks[i].inputs);
    network.set_cells(lstm.networks[i].cells);
    assign(network.mutable_weights(), lstm.networks[i].weights);
  }
}

station::LstmForecaster decode_lstms(const v1::MeterModel& stored) {
  station::LstmForecaster lstm;
  for (const auto& each : stored.lstms()) {
    const learn::Lstm network{each.inputs(), each.cells(), to_vector(each.weights())};
    check_stored_model((network.inputs == 1 || network.inputs == 2) &&
                       network.inputs == stored.lstms(0).inputs() &&
                       network.weights.size() == network.weight_count() &&
                       each.lead() > (lstm.leads.empty() ? 0 : lstm.leads.back()));
    lstm.leads.push_back(each.lead());
    lstm.networks.push_back(network);
  }
  return lstm;
}

}  // namespace

std::optional<std::size_t> MeterModel::place_of(std::string_view site) const {
  const auto found = std::ranges::find(members, site, &Member::site);
  if (found == members.end()) return std::nullopt;
  return found - members.begin();
}

const station::References* MeterModel::references(std::string_view site) const {
  const auto place = place_of(site);
  return place && members[*place].references ? &*members[*place].references : nullptr;
}

std::string encode(const MeterModel& model) {
  v1::MeterModel stored;
  for (const auto& [site, references] : model.members) {
    v1::MeterModel::Member& member = *stored.add_members();
    member.set_site(site);
    if (!references) continue;
    member.set_mean(references->mean);
    assign(member.mutable_correlations(), references->correlations);
    assign(member.mutable_best_counts(), references->best_counts);
  }
  if (model.ensemble) encode_ensemble(*model.ensemble, *stored.mutable_ensemble());
  if (model.lstm) encode_lstms(*model.lstm, stored);
  if (model.nar) {
    *stored.mutable_nar()->mutable_network() = models::to_proto(model.nar->network);
    stored.mutable_nar()->set_on_index(model.nar->on_index);
  }
  return stored.SerializeAsString();
}

MeterModel decode_meter_model(const v1::StoredModel& stored) {
  const auto payload = service::decode<v1::MeterModel>(stored.payload());
  MeterModel model;
  for (const auto& each : payload.members()) {
    MeterModel::Member& member = model.members.emplace_back(each.site());
    check_stored_model(each.correlations_size() == each.best_counts_size());
    if (each.correlations().empty()) continue;
    member.references = {each.mean(), to_vector(each.correlations()),
                         to_vector(each.best_counts())};
  }
  if (payload.has_ensemble()) {
    model.ensemble = decode_ensemble(payload.ensemble(), model.members.size());
  }
  if (!payload.lstms().empty()) model.lstm = decode_lstms(payload);
  if (payload.has_nar()) {
    model.nar = {models::from_proto(payload.nar().network()), payload.nar().on_index()};
    check_stored_model(model.nar->network.input_scales.size() == 2);
  }
  return model;
}

}  // namespace pampero::chain
