#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "config/config.h"
#include "models/store.h"
#include "service/handler.h"

/// The one lifecycle of the sites' models. A model is due when it is missing, when it is old, or
/// when its settings have changed. A handler that forecasts then asks for it, and goes on with what
/// it has; the service's fitter makes it.
namespace pampero::models {

/// The title of the report's section on a site that could not be fitted.
inline constexpr auto kNotFitted = "not fitted";

/// How long a model holds that was fitted on too short a history.
inline constexpr Duration kProvisional = std::chrono::hours{6};

using Sites = std::span<const config::Site* const>;

/// What a recipe is to fit.
struct Order {
  Sites pool;
  Sites due;  ///< Those of them that need it.
  Time until;
  v1::FitReport* report = nullptr;  ///< Null when nobody reads it.
};

struct Fit {
  std::string payload;
  Time due;
  /// Those that it serves.
  std::vector<const config::Site*> sites;
};

/// All that differs between kinds of model. It may be used from any thread.
class Recipe {
 public:
  virtual ~Recipe() = default;

  /// Such as "wind.auto". Empty for a site that has no such model.
  [[nodiscard]] virtual std::string kind(const config::Site& site) const = 0;
  [[nodiscard]] virtual std::uint32_t format() const = 0;
  /// A digest of all that the model takes from the configuration.
  [[nodiscard]] virtual std::uint64_t settings(const config::Site& site) const = 0;

  /// The sites that are fitted together with this one, itself among them. Each keeps its own copy
  /// of the model, so that a change to the pool leaves the others as they are.
  [[nodiscard]] virtual std::vector<const config::Site*> pool(const config::Site& site) const {
    return {&site};
  }

  /// Between two attempts that have not given a model.
  [[nodiscard]] virtual Duration pause(const config::Site& /*site*/) const {
    return std::chrono::hours{6};
  }

  /// Nothing is returned for too short a history. It throws InputError, with the reason, if the
  /// sites then have no forecast.
  [[nodiscard]] virtual std::optional<Fit> fit(const store::Transaction& store,
                                               const Order& order) const = 0;

  /// Those of a stored model. A recipe that has released formats reads them from the payload.
  [[nodiscard]] virtual Terms terms(const config::Site& site, const v1::StoredModel& stored) const;

  /// Where the site's model is kept.
  [[nodiscard]] virtual ModelName name(const store::Transaction& /*store*/,
                                       const config::Site& site) const {
    return {site.id, kind(site)};
  }
};

/// A model is due when its history has grown by a third: after a day at the soonest, and after
/// `longest` at the latest.
[[nodiscard]] Time refit_time(Time fitted_until, Duration history, Duration longest);

/// A digest of how a site's inputs are read, wherever their files lie, joined to `rest`.
[[nodiscard]] std::uint64_t settings_with_inputs(const config::Site& site, std::uint64_t rest,
                                                 bool with_weather);

/// Asks the fitter for a model, unless that was done within the recipe's pause.
void ask_for_fit(service::Context& context, const Recipe& recipe, const config::Site& site,
                 Time until);

/// The handler of topics::kFits. When a site gets its first model, it asks for the site's newest
/// forecast to be made again. `config` must outlive it.
[[nodiscard]] std::unique_ptr<service::Handler> make_fitter(
    const config::Config& config, std::vector<std::shared_ptr<const Recipe>> recipes);

}  // namespace pampero::models
