#pragma once

#include <cstdlib>

#include "archive/archive.h"
#include "service/codec.h"
#include "tests/support/files.h"

namespace pampero::archive {

using namespace std::chrono_literals;

/// The last hour of a week, so that the runs around it are in two partitions.
inline const Time kSunday = testing::at("2025-03-02T23:00Z");

/// The cluster tests name their servers in PAMPERO_TEST_REDIS and PAMPERO_TEST_POSTGRES.
inline std::string server_in(const char* variable) {
  const char* address = std::getenv(variable);
  return address != nullptr ? address : "";
}

/// Hourly steps up to three hours ahead, whose mean is `base` and the lead in hours.
inline v1::Forecast three_hours(const std::string& site, Time issued, Time created,
                                double base = 0) {
  v1::Forecast forecast;
  forecast.set_site(site);
  forecast.set_variable(v1::VARIABLE_POWER);
  *forecast.mutable_issue_time() = service::to_proto(issued);
  *forecast.mutable_created_time() = service::to_proto(created);
  for (int lead = 1; lead <= 3; ++lead) {
    v1::Step& step = *forecast.add_steps();
    *step.mutable_valid_time() = service::to_proto(issued + lead * 1h);
    step.set_mean(base + lead);
  }
  return forecast;
}

/// The first mean of each edition of each run.
inline std::vector<std::vector<double>> first_means(const std::vector<Editions>& runs) {
  std::vector<std::vector<double>> means;
  for (const Editions& editions : runs) {
    means.emplace_back();
    for (const auto& edition : editions) means.back().push_back(edition.steps(0).mean());
  }
  return means;
}

}  // namespace pampero::archive
