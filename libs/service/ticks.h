#pragma once

#include <string>
#include <vector>

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"

namespace pampero::service {

/// A site or a portfolio that hears time pass, at the end of each of its steps.
struct Ticked {
  std::string id;
  Duration step;
};

[[nodiscard]] inline std::vector<Ticked> ticked_subjects(const config::Config& config) {
  std::vector<Ticked> all;
  for (const auto& site : config.sites) {
    if (!site.region.empty() || site.weather) all.push_back({site.id, site.step});
  }
  for (const auto& portfolio : config.portfolios) all.push_back({portfolio.id, portfolio.step});
  return all;
}

[[nodiscard]] inline v1::Tick make_tick(const std::string& subject, Time time) {
  v1::Tick tick;
  tick.set_subject(subject);
  *tick.mutable_time() = to_proto(time);
  return tick;
}

}  // namespace pampero::service
