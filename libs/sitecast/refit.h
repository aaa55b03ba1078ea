#pragma once

#include <string_view>

#include "config/config.h"
#include "models/store.h"
#include "pampero/v1/solar_models.pb.h"

namespace pampero::sitecast {

/// When a model is to be fitted again. The times are the data's own, so a backtest refits exactly
/// when a live system would.
struct RefitTerms {
  Time due;
  std::uint64_t settings = 0;

  [[nodiscard]] bool hold(Time time, std::uint64_t present_settings) const {
    return time < due && settings == present_settings;
  }
};

[[nodiscard]] v1::RefitTerms to_proto(const RefitTerms& terms);
[[nodiscard]] RefitTerms from_proto(const v1::RefitTerms& terms);

/// A model is due when its history has grown by a third: after a day at the soonest, and after
/// `longest` at the latest.
[[nodiscard]] Time refit_time(Time fitted_until, Duration history, Duration longest);

/// A digest of all that a site's models take from the configuration.
[[nodiscard]] std::uint64_t settings_of(const config::Site& site);

/// Whether to try a fit at `time`, which is then noted. One that finds too little history is tried
/// again after `pause`, not with every message.
[[nodiscard]] bool begin_attempt(store::Transaction& store, const models::ModelName& name,
                                 Time time, Duration pause);

}  // namespace pampero::sitecast
