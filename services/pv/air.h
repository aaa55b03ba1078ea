#pragma once

#include "config/config.h"
#include "core/table.h"
#include "history/moment.h"
#include "pv/plant.h"
#include "pv/snow_outlook.h"
#include "store/transaction.h"

namespace pampero::pv_service {

/// The air that a plant will have: the weather model's, else what its own thermometer read at that
/// time of day in the last 24 hours, else what is usual for the place and season. The snow on
/// its panels is the weather model's alone.
class AirOutlook {
 public:
  /// From what is known at that moment, which includes the snow of earlier runs.
  AirOutlook(const store::Transaction& store, const config::Site& site,
             const history::Moment& moment);
  /// From one run, with the snow of those before it.
  AirOutlook(const store::Transaction& store, const config::Site& site, Table run);
  /// From weather that has no past.
  AirOutlook(const config::Site& site, Table weather);

  [[nodiscard]] pv::Air at(Time time) const;

 private:
  Location location_;
  Table weather_;
  Table last_day_;
  pv::SnowOutlook snow_;
};

/// The air of one row of a plant's measurements; what it lacks, or cannot be, is the usual.
[[nodiscard]] pv::Air measured_air(const Location& location, const Table& rows, std::size_t row);

}  // namespace pampero::pv_service
