#pragma once

#include <optional>

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"
#include "sitecast/meter.h"
#include "store/transaction.h"

namespace pampero::sitecast {

/// How far one service has come with a site that has no images, so that it issues each run once
/// and never goes back in time.
class Progress {
 public:
  Progress(store::Transaction& store, const Meter& meter);

  /// kDistantPast if there has been none.
  [[nodiscard]] Time last_row() const { return last_row_; }
  void note_row(Time time);

  /// Whether `issue_time` is after the last run's; if so it becomes that.
  [[nodiscard]] bool begin_run(Time issue_time);

 private:
  void save();

  store::Transaction& store_;
  std::string key_;
  Time last_run_ = kDistantPast;
  Time last_row_ = kDistantPast;
};

/// Records a message in the site's history, and returns the end of the newest whole step in it.
/// A row stamped over a day after `now` does not count: it would hold up every run until then.
[[nodiscard]] std::optional<Time> record_rows(store::Transaction& store, const config::Site& site,
                                              const v1::Measurements& measurements, Time now);

/// Whether a site's runs start in the `irradiance` service at that time. They do unless it is a
/// plant with nothing but a power meter; then they start in `pv`. Both ask, so that only one does.
[[nodiscard]] bool starts_with_irradiance(const store::Transaction& store, const config::Site& site,
                                          Time time);

}  // namespace pampero::sitecast
