#pragma once

#include <span>
#include <string>

#include "formats/exports/market.h"
#include "formats/exports/schedule.h"

namespace pampero::formats {

struct A69Options {
  MarketParties parties;
  MarketProcess process = MarketProcess::kDayAhead;
  /// From 1 to 999. A document for the same parties, process and period replaces a lower one.
  int revision = 1;
  Time created;
};

struct PlantSchedule {
  Production production;
  Schedule schedule;
};

/// ENTSO-E's wind and solar generation forecast (IEC 62325-451-6): for each production type, the
/// sum of its plants. A period that any of them lacks is left out, and the series starts anew after
/// it. The schedules come from the same options. Throws InputError for a bad code or revision, or
/// when the plants of a type share no period.
[[nodiscard]] std::string to_a69(std::span<const PlantSchedule> plants, const A69Options& options);

}  // namespace pampero::formats
