#include "chain/solar/draft.h"

#include <fmt/format.h>

#include <algorithm>

#include "config/methods.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "station/outlook.h"

namespace pampero::chain {
namespace {

/// What is learned from the weather knows the meter too, and its error at this site. So until the
/// others have been verified beside it, they are taken to be as good at first, and to fall behind.
void weigh_against_learned(std::vector<blend::Opinion>& opinions, Duration lead, bool has_scan) {
  double best = kMissing;
  for (const auto& one : opinions) best = one.learned ? std::fmin(best, one.error) : best;
  if (is_missing(best)) return;
  for (auto& one : opinions) {
    if (one.learned) continue;
    const double factor = 1 + 0.06 * to_hours(lead);
    if (one.source == blend::kImages && has_scan) {
      one.error = std::min(one.error, factor * best);
    } else {
      one.error = (one.source == blend::kMeter ? factor : 1.2 * factor) * best;
    }
  }
}

}  // namespace

Draft::Draft(const Setting& setting, const history::Recent& recent, const MeterModel* model,
             const v1::Forecast* finished)
    : setting_(setting),
      site_(setting.meter.site()),
      recent_(recent),
      series_(recent.series),
      model_(model),
      references_(model != nullptr ? model->references(site_.id) : nullptr),
      finished_(finished != nullptr && !finished->reference_method().empty() ? finished : nullptr) {
}

std::vector<Distribution> Draft::from_meter(v1::Forecast& forecast) const {
  const std::vector<double> by_nar = model_ != nullptr && model_->nar
                                         ? model_->nar->predict(series_, recent_.origin)
                                         : std::vector<double>{};
  const Method method = config::method_of(site_).method;
  std::vector<Distribution> steps(series_.size());
  for (std::size_t place = recent_.origin + 1; place < series_.size(); ++place) {
    double index = series_[place].clear <= 0 ? 0
                   : by_nar.empty()          ? published_index(method, place)
                                             : by_nar[place - recent_.origin - 1];
    if (is_missing(index)) {
      index = stand_in(place).mean;
      explain_stand_in(forecast);
    }
    steps[place].mean = index * series_[place].clear;
  }
  name_meter_as_input(forecast);
  return steps;
}

std::vector<Distribution> Draft::blended(std::span<const Guidance> guidance, blend::Blend& blend,
                                         v1::Forecast& forecast) {
  guidance_ = guidance;
  const auto from_meter = meter_opinions();
  const bool guided = std::ranges::any_of(
      guidance, [](const Guidance& each) { return std::ranges::count(each.covers, true) > 0; });
  std::vector<Distribution> steps(series_.size());
  for (std::size_t place = recent_.origin + 1; place < series_.size(); ++place) {
    // A short weather run makes a short forecast, not a fallback. A meter carries it on for a day.
    const bool meter_reaches =
        recent_.newest_index && series_.span(place - recent_.origin) <= std::chrono::days{1};
    if (guided && !meter_reaches && !is_guided(place)) continue;
    const double clear = series_[place].clear;
    steps[place] = clear > 0 ? combine(place, from_meter[place], blend, forecast).times(clear)
                             : Distribution::certain(0);
  }
  if (recent_.targets.empty()) heard_ = ~0U;
  if ((heard_ & 1U << blend::kMeter) != 0) name_meter_as_input(forecast);
  for (const Guidance& each : guidance) credit(each, forecast);
  return steps;
}

std::optional<Method> Draft::own_reference() const {
  if (!recent_.newest_value) return std::nullopt;
  if (setting_.meter.variable() == v1::VARIABLE_POWER) return Method::kClearSkyPersistence;
  const Method method = config::method_of(site_).method;
  const bool is_strong =
      method == Method::kAuto || method == Method::kLstm || method == Method::kNar;
  return is_strong ? Method::kSmartPersistence : Method::kPersistence;
}

std::string Draft::reference_method() const {
  if (!own_reference() && finished_ != nullptr) return finished_->reference_method();
  return std::string(name_of(own_reference().value_or(Method::kClimatology)));
}

std::vector<double> Draft::reference() const {
  const auto own = own_reference();
  const bool smart = own == Method::kSmartPersistence && references_ != nullptr;
  const double held = own                    ? station::mean_index(series_, recent_.origin)
                      : finished_ != nullptr ? kMissing
                                             : usual_index();
  std::vector<double> values(series_.size());
  for (const std::size_t place : recent_.targets) {
    values[place] = series_[place].clear *
                    (smart ? references_->smart_persistence(series_, recent_.origin, place) : held);
  }
  if (own || finished_ == nullptr) return values;
  for (const v1::Step& step : finished_->steps()) {
    const auto place = series_.place_of(service::from_proto(step.valid_time()));
    if (place && step.has_reference()) values[*place] = step.reference() / setting_.meter.peak();
  }
  return values;
}

double Draft::usual_index() const {
  return references_ != nullptr ? references_->mean : station::kUsualIndex;
}

bool Draft::is_guided(std::size_t place) const {
  return std::ranges::any_of(guidance_, [&](const Guidance& each) { return each.covers[place]; });
}

double Draft::published_index(Method method, std::size_t place) const {
  if (!facts_of(method).is(MethodFacts::kLearns))
    return station::mean_index(series_, recent_.origin);
  if (model_ == nullptr) return kMissing;
  if (model_->lstm) return model_->lstm->predict(series_, recent_.origin, place);
  if (references_ == nullptr) return kMissing;
  return method == Method::kCliper ? references_->cliper(series_, recent_.origin, place)
                                   : references_->smart_persistence(series_, recent_.origin, place);
}

Distribution Draft::stand_in(std::size_t place) const {
  if (!recent_.newest_index) return station::usual_outlook(usual_index(), station::kUsualDeviation);
  const Duration reach = series_.span(place - *recent_.newest_index);
  return station::usual_outlook(std::lerp(usual_index(), series_[*recent_.newest_index].index(),
                                          station::usual_correlation(reach)),
                                station::fading_error(reach));
}

void Draft::explain_stand_in(v1::Forecast& forecast) const {
  service::add_fallback(
      forecast, recent_.newest_index
                    ? fmt::format("the {}'s history is too short to fit {}: its last reading is "
                                  "faded to the usual sky",
                                  setting_.meter.name(), site_.method)
                    : "no input tells of the clouds: the usual sky is used");
}

std::vector<std::optional<blend::Opinion>> Draft::meter_opinions() const {
  std::vector<std::optional<blend::Opinion>> opinions(series_.size());
  if (!recent_.newest_index) return opinions;
  std::vector<std::size_t> near;
  std::ranges::copy_if(recent_.targets, std::back_inserter(near), [&](std::size_t place) {
    return !site_.weather ||
           series_.span(place - recent_.origin) <= std::max(kReachOfMeter, site_.step);
  });
  std::vector<Distribution> outlooks;
  if (has_ensemble()) {
    outlooks = model_->ensemble->predict(series_, model_->place_of(site_.id), recent_.origin, near);
  }
  const Duration age = series_.span(recent_.origin - *recent_.newest_index);
  for (std::size_t i = 0; i < recent_.targets.size(); ++i) {
    const std::size_t place = recent_.targets[i];
    if (i >= near.size() && is_guided(place)) continue;
    const Duration lead = series_.span(place - recent_.origin);
    opinions[place] = {blend::kMeter, i < outlooks.size() ? outlooks[i] : stand_in(place),
                       station::fading_error(age + lead), is_stale(age, lead, series_.step)};
  }
  return opinions;
}

Distribution Draft::combine(std::size_t place, const std::optional<blend::Opinion>& from_meter,
                            blend::Blend& blend, v1::Forecast& forecast) {
  std::vector<blend::Opinion> opinions;
  if (from_meter) opinions.push_back(*from_meter);
  for (const Guidance& each : guidance_) {
    if (each.opinions[place]) opinions.emplace_back(*each.opinions[place]).source = each.source;
  }
  const Time valid_time = series_.time(place);
  const Duration lead = valid_time - setting_.issue_time;
  weigh_against_learned(opinions, lead, std::ranges::any_of(guidance_, &Guidance::has_scan));
  blend::drop_stale(opinions);

  // Beside other sources, a meter that has no model yet is a help, not a fallback.
  if (opinions.empty() || (guidance_.empty() && !has_ensemble())) explain_stand_in(forecast);
  if (opinions.empty()) return stand_in(place);
  for (const auto& one : opinions) heard_ |= 1U << one.source;
  // Panels that face otherwise than they are said to have been learned to pass the usual bound.
  const double most = std::ranges::any_of(opinions, &blend::Opinion::learned)
                          ? std::numeric_limits<double>::max()
                          : station::kLargestIndex;
  return blend.combine(std::move(opinions), valid_time, lead, series_.step).within(0, most);
}

void Draft::name_meter_as_input(v1::Forecast& forecast) const {
  if (recent_.newest_value) {
    service::add_input(forecast, "measurements", series_.time(*recent_.newest_value));
  }
}

void Draft::credit(const Guidance& guidance, v1::Forecast& forecast) const {
  const v1::Forecast& from = guidance.about;
  const std::string& reason = from.fallback_reason();
  if ((heard_ & 1U << guidance.source) == 0) {
    const bool is_of_scans = !site_.region.empty() && guidance.source == blend::kImages &&
                             setting_.meter.variable() == v1::VARIABLE_GHI;
    if (!reason.empty() && !guidance.blind) {
      service::add_fallback(forecast,
                            is_of_scans ? "no usable scan: the other inputs are used" : reason);
    }
    return;
  }
  for (const v1::Input& input : from.inputs()) {
    if (std::ranges::count(forecast.inputs(), input.name(), &v1::Input::name) == 0) {
      *forecast.add_inputs() = input;
    }
  }
  if (recent_.targets.empty()) return;
  if (!reason.empty()) service::add_fallback(forecast, reason);
  service::add_model_version(forecast, from.model_version());
}

}  // namespace pampero::chain
