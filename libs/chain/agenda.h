#pragma once

#include <vector>

#include "config/config.h"
#include "history/moment.h"
#include "pampero/v1/forecast.pb.h"
#include "service/handler.h"

/// The line of stages that sun and wind share, where it meets the store:
/// sources, blend, potential, the plant's state, calibrator.
namespace pampero::chain {

/// One forecast to be made.
struct Occasion {
  const config::Site* site = nullptr;
  history::Moment moment;
  /// The end of the step at or before the issue time; the forecast's steps follow it.
  Time origin;
};

/// Decides when a site without images is forecast: for each new row of its meter, for each weather
/// run and each piece of one, at each step while its meter is silent, and for a run that is
/// overdue.
///
/// Messages of several topics may come in any order. So each of them first has those forecasts
/// made that were due before it, from the inputs that `ingest` has recorded. The forecasts, and
/// what each learns from the one before, are then the same in any order.
class Agenda {
 public:
  using Choice = bool (*)(const config::Site&);

  /// It passes over the sites that are not `chosen`. `config` must outlive it.
  Agenda(const config::Config& config, v1::Variable variable, Choice chosen)
      : config_(config), variable_(variable), chosen_(chosen) {}

  [[nodiscard]] static std::vector<std::string> topics();

  /// Records a message of one of those topics, and gives the forecasts that are now due, in order.
  [[nodiscard]] std::vector<Occasion> take(const bus::Message& message,
                                           service::Context& context) const;

 private:
  const config::Config& config_;
  v1::Variable variable_;
  Choice chosen_;
};

/// Notes since when a site's files are followed, unless that has been noted. What they held before
/// is history: it starts no forecast of itself, and one that is issued for it teaches nothing.
void note_beginning(store::Transaction& store, const config::Site& site, Time time);

[[nodiscard]] std::optional<Time> beginning_of(const store::Transaction& store,
                                               const config::Site& site);

/// Whether a plant has nothing but a power meter at that time. Then its forecasts start in `pv`,
/// and otherwise in `irradiance`.
[[nodiscard]] bool has_power_meter_alone(const store::Transaction& store, const Occasion& occasion);

}  // namespace pampero::chain
