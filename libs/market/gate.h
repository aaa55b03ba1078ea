#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "config/config.h"
#include "formats/tables/time_zone.h"
#include "pampero/v1/forecast.pb.h"

/// Which forecasts a bidder could have used. Exports and scores both ask here.
namespace pampero::market {

/// The forecast's `known_time`. One that has none is named after the input that started it, which
/// arrives that input's `delay` later; for a subject that is no site of `config`, at once.
[[nodiscard]] Time known_time(const config::Config& config, const v1::Forecast& forecast);

/// A gate closure: one instant, or each day a time of day, for the whole of the next day.
class Gate {
 public:
  /// Reads "2026-03-28T11:00Z", or "12:00" by the zone's clock. Throws InputError otherwise.
  Gate(std::string_view text, formats::TimeZone zone);

  /// Nothing for a daily gate.
  [[nodiscard]] std::optional<Time> instant() const { return closure_; }
  [[nodiscard]] Time closure_for(std::chrono::year_month_day day) const;
  /// For the day in which a step that starts at `start` is delivered.
  [[nodiscard]] Time closure_for(Time start) const;
  /// "12:00 (Europe/Madrid) on the day before", or the instant.
  [[nodiscard]] std::string describe() const;

 private:
  std::optional<Time> closure_;
  Duration time_of_day_{0};
  formats::TimeZone zone_;
};

/// The length of a forecast's steps: its site's or portfolio's, or else its own.
[[nodiscard]] Duration step_of(const config::Config& config, const v1::Forecast& forecast);

/// Keeps, of each site, variable and method, the one forecast that stood for each valid time when
/// its gate closed. Runs may come in any order.
class GateKeeper {
 public:
  /// `config` must outlive it.
  GateKeeper(const config::Config& config, Gate gate) : config_(&config), gate_(std::move(gate)) {}

  void add(v1::Forecast forecast);

  /// The runs, cut down to the steps that were kept. Methods keep the order in which they came.
  [[nodiscard]] std::vector<v1::Forecast> take();

 private:
  struct Kept {
    std::shared_ptr<const v1::Forecast> heading;  ///< The run, less its steps.
    v1::Step step;
  };

  const config::Config* config_;
  Gate gate_;
  std::map<std::tuple<std::string, v1::Variable, std::string>, std::size_t> places_;
  std::vector<std::map<Time, Kept>> series_;
};

}  // namespace pampero::market
