#pragma once

#include "archive/archive.h"
#include "archive/postgres/connection.h"
#include "pampero/v1/gateway_store.pb.h"

/// The table `forecast`, which has a partition for each week of issue times.
namespace pampero::archive::postgres {

/// Begins a transaction, in which no other process adds forecasts, and writes those that are new.
/// The caller commits it.
[[nodiscard]] std::vector<v1::FeedEntry> begin_adding(Connection& connection,
                                                      std::span<v1::Forecast> forecasts);

/// These are as in Archive.
[[nodiscard]] std::vector<Editions> read_runs(Connection& connection, const Subject& subject,
                                              const store::Range& range);
[[nodiscard]] std::vector<v1::Forecast> read_at_lead(Connection& connection, const Subject& subject,
                                                     const LeadQuery& query);

/// Whole weeks, but never the newest, and none while a long query reads the table.
void drop_runs_before(Connection& connection, Time time);

}  // namespace pampero::archive::postgres
