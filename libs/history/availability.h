#pragma once

#include <map>

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"
#include "store/transaction.h"

namespace pampero::history {

/// Throws InputError, naming the row, unless the plan can be the site's.
void check_availability(const config::Site& site, const v1::Availability& plan);

/// Adds rows that were sent.
void record_availability(store::Transaction& store, const config::Site& site,
                         const v1::Availability& plan);

/// Replaces the rows of the site's table, so that one which has been taken out no longer holds.
void record_availability_table(store::Transaction& store, const config::Site& site,
                               const v1::Availability& plan);

/// All that was sent, for a replay.
[[nodiscard]] v1::Availability sent_availability(const store::Transaction& store,
                                                 const config::Site& site);

/// The share of a plant or farm that can run, as planned.
class Availability {
 public:
  /// Over the steps that end in [from, to], by the rows that were known at `known`.
  Availability(const store::Transaction& store, const config::Site& site, Time from, Time to,
               Time known);

  [[nodiscard]] bool is_whole() const { return shares_.empty(); }
  /// The mean over the step that ends then.
  [[nodiscard]] double share(Time end) const;
  /// What all of the plant would have given. Both are shares of the capacity. It is missing where
  /// too little of it ran to tell.
  [[nodiscard]] double whole(double reading, Time end) const;

 private:
  Duration step_;
  std::map<Time, double> shares_;  ///< Each holds until the next.
};

}  // namespace pampero::history
