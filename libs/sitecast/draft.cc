#include "sitecast/draft.h"

#include <fmt/core.h>

#include <algorithm>

#include "service/forecasts.h"

namespace pampero::sitecast {
namespace {

/// Where another source goes on, the meter is not asked further ahead than this.
constexpr Duration kReachOfMeter = std::chrono::hours{12};

}  // namespace

Draft::Draft(const Run& run, const Meter& meter, const Recent& recent,
             const MeterModels::Fitted* fitted)
    : run_(run),
      meter_(meter),
      recent_(recent),
      series_(recent.series),
      model_(fitted != nullptr ? &fitted->model : nullptr),
      references_(fitted != nullptr ? fitted->model.references(run.site.id) : nullptr) {
  for (const v1::Forecast& each : run.guidance) {
    guidance_.emplace_back(each, meter, series_, run.issue_time);
  }
  heard_.resize(guidance_.size());
}

void Draft::write_from_meter(v1::Forecast& forecast) const {
  const std::vector<double> by_nar = model_ != nullptr && model_->nar
                                         ? model_->nar->predict(series_, recent_.origin)
                                         : std::vector<double>{};
  for (std::size_t place = recent_.origin + 1; place < series_.size(); ++place) {
    double index = series_[place].clear <= 0 ? 0
                   : by_nar.empty()          ? published_index(place)
                                             : by_nar[place - recent_.origin - 1];
    if (is_missing(index)) {
      index = stand_in(place).mean;
      explain_stand_in(forecast);
    }
    add(forecast, place, {.mean = index * clear(place)});
  }
  name_meter_as_input(forecast);
}

void Draft::write_blended(v1::Forecast& forecast, station::Blend& blend,
                          std::span<const double> levels) {
  const auto from_meter = meter_opinions();
  const bool guided = std::ranges::any_of(
      run_.guidance, [](const v1::Forecast& each) { return !each.steps().empty(); });
  for (std::size_t place = recent_.origin + 1; place < series_.size(); ++place) {
    // A short weather run makes a short forecast, not a fallback.
    if (guided && !recent_.newest_index && !is_guided(place)) continue;
    station::Outlook outlook;
    if (series_[place].clear > 0) outlook = combine(place, from_meter[place], blend, forecast);
    add(forecast, place, outlook.times(clear(place), levels));
  }
  if (meter_heard_ || recent_.targets.empty()) name_meter_as_input(forecast);
  for (std::size_t i = 0; i < guidance_.size(); ++i) credit(i, forecast);
}

std::string Draft::reference_method() const {
  if (!recent_.newest_value) {
    const v1::Forecast* first = reference_guidance();
    return first != nullptr ? first->reference_method() : "climatology";
  }
  if (meter_.variable() == v1::VARIABLE_POWER) return "clear-sky-persistence";
  const std::string& method = run_.site.method;
  return method == "auto" || method == "lstm" || method == "nar" ? "smart-persistence"
                                                                 : "persistence";
}

double Draft::clear(std::size_t place) const { return series_[place].clear * meter_.peak(); }

double Draft::usual_index() const {
  return references_ != nullptr ? references_->mean : station::kUsualIndex;
}

bool Draft::is_guided(std::size_t place) const {
  return std::ranges::any_of(guidance_, [&](const Guidance& each) { return each.step(place); });
}

const v1::Forecast* Draft::reference_guidance() const {
  return !guidance_.empty() && !run_.guidance.front().reference_method().empty()
             ? &run_.guidance.front()
             : nullptr;
}

double Draft::reference_at(std::size_t place, std::string_view method) const {
  if (series_[place].clear <= 0) return 0;
  if (!recent_.newest_value && reference_guidance() != nullptr) {
    const v1::Step* step = guidance_.front().step(place);
    return step != nullptr && step->has_reference() ? step->reference() : kMissing;
  }
  if (method == "climatology") return usual_index() * clear(place);
  return clear(place) * (method == "smart-persistence" && references_ != nullptr
                             ? references_->smart_persistence(series_, recent_.origin, place)
                             : station::mean_index(series_, recent_.origin));
}

void Draft::add(v1::Forecast& forecast, std::size_t place, const Prediction& prediction) const {
  service::add_step(forecast, series_.time(place), prediction,
                    reference_at(place, forecast.reference_method()));
}

double Draft::published_index(std::size_t place) const {
  const std::string& method = run_.site.method;
  if (method == "persistence" || method == "clear-sky-persistence") {
    return station::mean_index(series_, recent_.origin);
  }
  if (model_ == nullptr) return kMissing;
  if (model_->lstm) return model_->lstm->predict(series_, recent_.origin, place);
  if (references_ == nullptr) return kMissing;
  return method == "cliper" ? references_->cliper(series_, recent_.origin, place)
                            : references_->smart_persistence(series_, recent_.origin, place);
}

station::Outlook Draft::stand_in(std::size_t place) const {
  if (!recent_.newest_index) {
    return station::usual_outlook(usual_index(), station::kUsualDeviation);
  }
  const Duration reach = series_.span(place - *recent_.newest_index);
  return station::usual_outlook(
      station::fading_index(series_[*recent_.newest_index].index(), reach),
      station::fading_error(reach));
}

void Draft::explain_stand_in(v1::Forecast& forecast) const {
  service::add_fallback(
      forecast, recent_.newest_index
                    ? fmt::format("the {}'s history is too short to fit {}: its last reading is "
                                  "faded to the usual sky",
                                  meter_.name(), run_.site.method)
                    : "no input tells of the clouds: the usual sky is used");
}

std::vector<std::optional<station::Opinion>> Draft::meter_opinions() const {
  std::vector<std::optional<station::Opinion>> opinions(series_.size());
  if (!recent_.newest_index) return opinions;
  std::vector<std::size_t> targets;
  std::ranges::copy_if(recent_.targets, std::back_inserter(targets), [&](std::size_t place) {
    return series_.span(place - recent_.origin) <= kReachOfMeter || !run_.site.weather ||
           !is_guided(place);
  });
  std::vector<station::Outlook> outlooks;
  if (has_ensemble()) {
    outlooks =
        model_->ensemble->predict(series_, model_->place_of(run_.site.id), recent_.origin, targets);
  }
  const Duration age = series_.span(recent_.origin - *recent_.newest_index);
  for (std::size_t i = 0; i < targets.size(); ++i) {
    const Duration lead = series_.span(targets[i] - recent_.origin);
    opinions[targets[i]] = {has_ensemble() ? outlooks[i] : stand_in(targets[i]),
                            station::usual_error(station::kMeter, age + lead),
                            is_stale(age, lead, series_.step)};
  }
  return opinions;
}

bool Draft::has_ensemble() const { return model_ != nullptr && model_->ensemble; }

station::Outlook Draft::combine(std::size_t place,
                                const std::optional<station::Opinion>& from_meter,
                                station::Blend& blend, v1::Forecast& forecast) {
  station::Opinions opinions{from_meter};
  for (const Guidance& each : guidance_) opinions[each.source()] = each.opinion(place);
  opinions = station::heard(opinions);
  const bool unanswered = std::ranges::none_of(opinions, [](const auto& one) { return !!one; });
  // Beside other sources, a meter that has no model yet is a help, not a fallback.
  if (unanswered || (guidance_.empty() && !has_ensemble())) explain_stand_in(forecast);
  if (unanswered) return stand_in(place);
  meter_heard_ = meter_heard_ || opinions[station::kMeter];
  for (std::size_t i = 0; i < guidance_.size(); ++i) {
    if (opinions[guidance_[i].source()]) heard_[i] = true;
  }
  const Time valid_time = series_.time(place);
  return blend.combine(opinions, valid_time, valid_time - run_.issue_time, series_.step);
}

void Draft::name_meter_as_input(v1::Forecast& forecast) const {
  if (recent_.newest_value) {
    service::add_input(forecast, "measurements", series_.time(*recent_.newest_value));
  }
}

void Draft::credit(std::size_t which, v1::Forecast& forecast) const {
  const v1::Forecast& from = guidance_[which].forecast();
  const std::string& reason = from.fallback_reason();
  if (heard_[which] || recent_.targets.empty()) {
    for (const v1::Input& input : from.inputs()) {
      if (std::ranges::find(forecast.inputs(), input.name(), &v1::Input::name) ==
          forecast.inputs().end()) {
        *forecast.add_inputs() = input;
      }
    }
  }
  if (heard_[which]) {
    if (!reason.empty()) service::add_fallback(forecast, reason);
    std::string& version = *forecast.mutable_model_version();
    if (!version.empty() && !from.model_version().empty()) version += '+';
    version += from.model_version();
  } else if (!reason.empty() && !guidance_[which].blind() && !recent_.targets.empty()) {
    const bool images = guidance_[which].source() == station::kImages && !run_.site.region.empty();
    service::add_fallback(forecast, fmt::format("no usable {}: the other inputs are used",
                                                images ? "scan" : "weather run"));
  }
}

}  // namespace pampero::sitecast
