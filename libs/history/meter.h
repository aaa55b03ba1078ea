#pragma once

#include <string_view>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/models.pb.h"
#include "pv/exposure.h"
#include "station/series.h"
#include "store/transaction.h"

namespace pampero::history {

inline constexpr double kPeakIrradiance = 1000;

/// A site's pyranometer or power meter, as the store's history has it. Readings that say nothing of
/// the sky are left out, and a plant's are what all of it would have given.
class Meter {
 public:
  /// `variable` is GHI or power. `site` must outlive the meter.
  Meter(const config::Site& site, v1::Variable variable) : site_(&site), variable_(variable) {}

  [[nodiscard]] const config::Site& site() const { return *site_; }
  [[nodiscard]] v1::Variable variable() const { return variable_; }
  /// "pyranometer" or "power meter".
  [[nodiscard]] std::string_view name() const;
  /// What the series' amounts are shares of: 1000 W/m², or the capacity in MW.
  [[nodiscard]] double peak() const;

  /// Whether the rows hold anything that this meter reads. Where GHI itself is missing, it is
  /// worked out from DNI and DHI, or from a plant's GTI.
  [[nodiscard]] bool reads(const Table& rows) const;

  /// The steps that end in [first, last], with the readings stamped up to `known`.
  [[nodiscard]] station::Series read(const store::Transaction& store, Time first, Time last,
                                     Time known) const;

  /// The same with no readings.
  [[nodiscard]] station::Series sky(const store::Transaction& store, Time first, Time last) const;

  /// From the first reading within `span` before `until` to the last; empty with none. What
  /// quality control removed is counted in `report`, if there is one.
  [[nodiscard]] station::Series history(const store::Transaction& store, Time until, Duration span,
                                        v1::FitSection* report) const;

 private:
  [[nodiscard]] station::Series assemble(const store::Transaction& store, Table rows, Time first,
                                         Time last, v1::FitSection* report) const;

  const config::Site* site_;
  v1::Variable variable_;
};

/// How a plant's panels stand to the sun over the step that ends at `end`.
[[nodiscard]] pv::Exposure exposure_of(const config::Site& site, Time end);

}  // namespace pampero::history
