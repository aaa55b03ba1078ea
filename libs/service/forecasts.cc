#include "service/forecasts.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>

#include <algorithm>
#include <limits>
#include <ranges>

#include "core/error.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::service {
namespace {

struct VariableFacts {
  v1::Variable variable;
  std::string_view name;
  const char* topic;
};

constexpr std::array<VariableFacts, 4> kVariables{{
    {v1::VARIABLE_GHI, "ghi", topics::kIrradianceForecasts},
    {v1::VARIABLE_GTI, "gti", topics::kTiltedForecasts},
    {v1::VARIABLE_POWER, "power", topics::kPowerForecasts},
    {v1::VARIABLE_REFLECTANCE, "reflectance", topics::kReflectanceForecasts},
}};

const VariableFacts& facts_of(v1::Variable variable) {
  const auto found = std::ranges::find(kVariables, variable, &VariableFacts::variable);
  if (found == kVariables.end()) throw InputError("the variable is not set, or not known");
  return *found;
}

/// Forecasts that are done with, kept for the room that their steps have.
thread_local std::vector<v1::Forecast> spare_forecasts;

}  // namespace

std::string_view variable_name(v1::Variable variable) { return facts_of(variable).name; }

std::string forecast_id(std::string_view site, v1::Variable variable, std::string_view method,
                        Time issue_time) {
  return store::key({site, variable_name(variable), method, format_time(issue_time)});
}

v1::Forecast start_forecast(const config::Site& site, v1::Variable variable,
                            std::string_view method, Time issue_time, Time now,
                            std::span<const double> levels) {
  v1::Forecast forecast;
  if (!spare_forecasts.empty()) {
    forecast.Swap(&spare_forecasts.back());
    spare_forecasts.pop_back();
  }
  forecast.set_id(forecast_id(site.id, variable, method, issue_time));
  forecast.set_site(site.id);
  forecast.set_variable(variable);
  forecast.set_method(std::string(method));
  *forecast.mutable_issue_time() = to_proto(issue_time);
  *forecast.mutable_created_time() = to_proto(now);
  *forecast.mutable_step() = to_proto(site.step);
  forecast.mutable_quantile_levels()->Assign(levels.begin(), levels.end());
  if (variable == v1::VARIABLE_POWER) forecast.set_capacity_mw(site.capacity_mw);
  return forecast;
}

v1::Step* add_step(v1::Forecast& forecast, Time valid_time, const Prediction& prediction,
                   double reference) {
  if (!std::isfinite(prediction.mean)) return nullptr;
  const double most =
      forecast.capacity_mw() > 0 ? forecast.capacity_mw() : std::numeric_limits<double>::max();
  const auto bounded = [&](double value) { return value > 0 ? std::min(value, most) : 0.0; };
  const auto finite = [](double value) { return std::isfinite(value); };

  v1::Step* step = forecast.add_steps();
  step->mutable_valid_time()->set_seconds(to_seconds(valid_time));
  step->set_mean(bounded(prediction.mean));
  if (finite(reference)) step->set_reference(bounded(reference));
  if (finite(prediction.lower) && finite(prediction.upper)) {
    step->set_lower(bounded(std::min(prediction.lower, prediction.upper)));
    step->set_upper(bounded(std::max(prediction.lower, prediction.upper)));
  }
  if (!prediction.quantiles.empty() && std::ranges::all_of(prediction.quantiles, finite)) {
    require(std::ssize(prediction.quantiles) == forecast.quantile_levels_size(),
            "a step needs one quantile for each level");
    auto& quantiles = *step->mutable_quantiles();
    quantiles.Reserve(forecast.quantile_levels_size());
    std::ranges::transform(prediction.quantiles,
                           quantiles.AddNAlreadyReserved(forecast.quantile_levels_size()), bounded);
    if (!std::ranges::is_sorted(prediction.quantiles))
      std::sort(quantiles.begin(), quantiles.end());
  }
  return step;
}

v1::Step* add_distribution(v1::Forecast& forecast, Time valid_time,
                           const Distribution& distribution, double reference, double most) {
  if (forecast.capacity_mw() > 0) most = std::min(most, forecast.capacity_mw());
  if (forecast.quantile_levels().empty() || !distribution.has_spread()) {
    return add_step(forecast, valid_time, {.mean = std::min(distribution.mean, most)}, reference);
  }
  // Step after step, and site after site, have the same levels.
  struct Tools {
    std::vector<double> levels;
    Cutter cutter{levels};
    Prediction prediction;
  };
  thread_local Tools kept;
  auto& [levels, cutter, prediction] = kept;
  if (!std::ranges::equal(levels, forecast.quantile_levels())) {
    levels.assign(forecast.quantile_levels().begin(), forecast.quantile_levels().end());
    cutter = Cutter(levels);
  }
  const Distribution bounded = distribution.within(0, most);
  cutter.cut(bounded, 0, most, prediction);
  v1::Step* step = add_step(forecast, valid_time, prediction, reference);
  if (step != nullptr && bounded.quantiles.back() > 0) {
    auto& kept_whole = *step->mutable_distribution();
    kept_whole.Reserve(kLevels.size());
    std::ranges::copy(bounded.quantiles, kept_whole.AddNAlreadyReserved(kLevels.size()));
  }
  return step;
}

Distribution distribution_of(const v1::Forecast& forecast, const v1::Step& step) {
  Distribution result{.mean = step.mean()};
  const auto& levels = forecast.quantile_levels();
  if (step.distribution_size() == std::ssize(kLevels)) {
    std::ranges::copy(step.distribution(), result.quantiles.begin());
  } else if (levels.size() >= 2 && step.quantiles_size() == levels.size() && levels[0] <= 0.1 &&
             *levels.rbegin() >= 0.9) {
    result = Distribution::through(step.mean(), std::span(levels.data(), levels.size()),
                                   std::span(step.quantiles().data(), levels.size()));
  } else if (step.has_lower() && step.has_upper()) {
    const double middle = std::max(step.lower(), std::min(step.mean(), step.upper()));
    result = Distribution::through(step.mean(), std::array{0.025, 0.5, 0.975},
                                   std::array{step.lower(), middle, step.upper()});
  }
  return result;
}

void add_input(v1::Forecast& forecast, std::string_view name, Time time) {
  v1::Input* input = forecast.add_inputs();
  input->set_name(std::string(name));
  *input->mutable_time() = to_proto(time);
}

void add_model_version(v1::Forecast& forecast, std::string_view version) {
  std::string& versions = *forecast.mutable_model_version();
  if (!versions.contains(version)) versions.append(versions.empty() ? "" : "+").append(version);
}

void add_fallback(v1::Forecast& forecast, std::string_view reason) {
  std::string& reasons = *forecast.mutable_fallback_reason();
  for (const auto part : std::views::split(reason, std::string_view("; "))) {
    const std::string_view one(part.begin(), part.end());
    if (!reasons.contains(one)) reasons.append(reasons.empty() ? "" : "; ").append(one);
  }
}

bus::Message to_message(v1::Forecast forecast) {
  constexpr std::size_t kMostSpare = 4;
  bus::Message message{facts_of(forecast.variable()).topic, forecast.site(),
                       forecast.SerializeAsString()};
  if (spare_forecasts.size() < kMostSpare) {
    forecast.Clear();
    spare_forecasts.push_back(std::move(forecast));
  }
  return message;
}

v1::Forecast decode_heading(std::string_view bytes) {
  using Wire = google::protobuf::internal::WireFormatLite;
  google::protobuf::io::CodedInputStream stream(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                                static_cast<int>(bytes.size()));
  std::string kept;
  for (std::size_t begin = 0; begin < bytes.size();) {
    const std::uint32_t tag = stream.ReadTag();
    if (tag == 0 || !Wire::SkipField(&stream, tag)) return decode<v1::Forecast>(bytes);
    const std::size_t end = stream.CurrentPosition();
    if (Wire::GetTagFieldNumber(tag) != v1::Forecast::kStepsFieldNumber) {
      kept += bytes.substr(begin, end - begin);
    }
    begin = end;
  }
  return decode<v1::Forecast>(kept);
}

void publish_forecast(Context& context, v1::Forecast forecast) {
  context.publish(to_message(std::move(forecast)));
}

}  // namespace pampero::service
