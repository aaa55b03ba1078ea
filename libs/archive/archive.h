#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pampero/v1/forecast.pb.h"
#include "store/store.h"

namespace pampero::archive {

/// What a line of runs is about: one site or portfolio, and one variable.
struct Subject {
  std::string site;
  v1::Variable variable = v1::VARIABLE_UNSPECIFIED;
};

/// The forecasts of one subject and issue time, in order of creation. There is at least one.
using Editions = std::vector<v1::Forecast>;

/// For each valid time in [from, to), the newest run that was issued at least `lead` before it.
struct LeadQuery {
  Time from;
  Time to;
  Duration lead{0};
  /// No run reaches further ahead.
  Duration reach{0};
};

/// The port behind which lies what must last. Forecasts have the calls below. Readings, weather
/// runs, models and scores are series of the store that it also is, so that a handler commits them
/// together with the rest of its state. It may be used from any thread, and throws Unavailable
/// while it is out of reach.
class Archive : public store::Store {
 public:
  /// Keeps the forecasts and lists them as arrivals (arrivals.h), together or not at all. One
  /// that is there already changes nothing; another of its run and `created_time` replaces it.
  virtual void add(std::vector<v1::Forecast> forecasts, Time now) = 0;

  /// The runs whose issue time is in the range.
  [[nodiscard]] virtual std::vector<Editions> runs(const Subject& subject,
                                                   const store::Range& range) = 0;

  /// The last editions of the runs that answer the query, newest first, each with only the steps
  /// for which it is the answer.
  [[nodiscard]] virtual std::vector<v1::Forecast> at_lead(const Subject& subject,
                                                          const LeadQuery& query) = 0;

  /// Drops the runs that are older than `keep`; some may stay for a week more, and the newest
  /// always do. It works on a full server too.
  virtual void trim(Duration keep, Time now) = 0;

  /// Takes over what the installation stored before it had this archive, if that is still to be
  /// done. It calls `on_progress` often, which may throw to interrupt it.
  virtual void move_in(Time /*now*/, const std::function<void()>& /*on_progress*/) {}

  /// Throws InputError if the installation's data are elsewhere.
  virtual void check() = 0;
};

}  // namespace pampero::archive
