#include "models/recipe.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/random.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::models {

Terms Recipe::terms(const config::Site& /*site*/, const v1::StoredModel& stored) const {
  return {service::from_proto(stored.due()), stored.settings()};
}

Time refit_time(Time fitted_until, Duration history, Duration longest) {
  return fitted_until + std::min(std::max<Duration>(history / 3, std::chrono::days{1}), longest);
}

std::uint64_t settings_with_inputs(const config::Site& site, std::uint64_t rest,
                                   bool with_weather) {
  return stable_hash(fmt::format("{} {} {} {}", rest, site.id,
                                 site.measurements ? settings_of(site.measurements->options) : "",
                                 with_weather && site.weather ? site.weather->settings() : ""));
}

void ask_for_fit(service::Context& context, const Recipe& recipe, const config::Site& site,
                 Time until) {
  const std::string kind = recipe.kind(site);
  const std::string key = store::key({"fit-asked", site.id, kind});
  const std::uint64_t settings = recipe.settings(site);
  const auto last = service::load<v1::StoredModel>(context.store(), key);
  // On a fixed grid, so that the time of a fit does not depend on when the replay or service began.
  const Duration pause = recipe.pause(site);
  if (last && last->settings() == settings &&
      floor_to(until, pause) == floor_to(service::from_proto(last->fitted_until()), pause)) {
    return;
  }
  v1::StoredModel wanted;
  wanted.set_settings(settings);
  *wanted.mutable_fitted_until() = service::to_proto(until);
  service::save(context.store(), key, wanted);

  v1::FitRequest request;
  request.set_site(site.id);
  request.set_kind(kind);
  *request.mutable_until() = service::to_proto(until);
  context.publish(topics::kFits, recipe.pool(site).front()->id, request);
}

}  // namespace pampero::models
