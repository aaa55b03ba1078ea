#include "archive/postgres/forecasts.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <set>
#include <tuple>
#include <utility>

#include "archive/arrivals.h"
#include "archive/lead_choice.h"
#include "archive/postgres/forecast_rows.h"
#include "archive/runs.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::archive::postgres {
namespace {

/// The server takes one piece while the next is encoded.
constexpr std::size_t kPieceBytes = 64 << 10;

constexpr std::string_view kOfSubject = "site = $1::text AND variable = $2::text";

/// Its Monday.
Time week_of(Time time) {
  constexpr std::chrono::days kFirstMonday{4};
  return floor_to(time - kFirstMonday, std::chrono::weeks{1}) + kFirstMonday;
}

Fields subject_fields(const Subject& subject) {
  return Fields().text(subject.site).text(service::variable_name(subject.variable));
}

/// The last of those that have one key, since each replaces the one before.
std::vector<v1::Forecast*> last_of_each(std::span<v1::Forecast> forecasts) {
  std::set<std::tuple<std::string_view, int, Time, Time>> seen;
  std::vector<v1::Forecast*> last;
  for (v1::Forecast& one : forecasts | std::views::reverse) {
    if (seen.emplace(one.site(), one.variable(), issue_time_of(one), created_time_of(one)).second) {
      last.push_back(&one);
    }
  }
  std::ranges::reverse(last);
  return last;
}

/// The bounds spare it the other weeks.
Statement find_stored(std::span<v1::Forecast* const> forecasts, Time first_week, Time last_week) {
  Fields sites;
  Fields variables;
  Fields issued;
  Fields created;
  for (const v1::Forecast* forecast : forecasts) {
    sites.text(forecast->site());
    variables.text(service::variable_name(forecast->variable()));
    issued.time(issue_time_of(*forecast));
    created.time(created_time_of(*forecast));
  }
  return {R"(SELECT place, f.* FROM
               unnest($1::text[], $2::text[], $3::timestamptz[], $4::timestamptz[])
                 WITH ORDINALITY k (site, variable, issued, created, place),
               LATERAL (SELECT heading, steps FROM forecast
                        WHERE (site, variable, issue_time, created_time) =
                              (k.site, k.variable, k.issued, k.created)
                          AND issue_time BETWEEN $5::timestamptz AND $6::timestamptz OFFSET 0) f)",
          Fields()
              .array(Type::kText, sites)
              .array(Type::kText, variables)
              .array(Type::kTime, issued)
              .array(Type::kTime, created)
              .time(first_week)
              .time(last_week + std::chrono::weeks{1} - Duration{1})};
}

Statement lock_forecasts() {
  return {"SELECT pg_advisory_xact_lock($1::bigint)",
          Fields().integer(std::to_underlying(Lock::kForecasts))};
}

/// Leaves out the forecasts that are there already, and deletes those that are to be replaced.
void make_way(Connection& connection, std::vector<v1::Forecast*>& forecasts) {
  std::set<Time> weeks;
  for (const v1::Forecast* forecast : forecasts) weeks.insert(week_of(issue_time_of(*forecast)));
  std::vector<Statement> statements{{"BEGIN"}, lock_forecasts()};
  for (const Time week : weeks) {
    statements.push_back({"SELECT add_week($1::timestamptz)", Fields().time(week)});
  }
  statements.push_back(find_stored(forecasts, *weeks.begin(), *weeks.rbegin()));
  const Rows stored = std::move(connection.run_all(statements).back());

  std::vector<Statement> removals;
  for (int row = 0; row < stored.size(); ++row) {
    v1::Forecast*& forecast = forecasts.at(to_integer(stored.at(row, 0)) - 1);
    const v1::Forecast before = to_forecast(stored.at(row, 1), stored.at(row, 2));
    if (before.SerializeAsString() == forecast->SerializeAsString()) {
      forecast = nullptr;
      continue;
    }
    removals.push_back({fmt::format("DELETE FROM forecast WHERE {} AND issue_time = "
                                    "$3::timestamptz AND created_time = $4::timestamptz",
                                    kOfSubject),
                        subject_fields({before.site(), before.variable()})
                            .time(issue_time_of(before))
                            .time(created_time_of(before))});
  }
  if (!removals.empty()) connection.run_all(removals);
  std::erase(forecasts, nullptr);
}

/// A run of which other steps are wanted than its first at the lead.
struct Wanting {
  std::size_t run;
  std::vector<std::size_t> steps;
};

void fetch_steps(Connection& connection, const Subject& subject, std::span<const Wanting> wanting,
                 std::vector<v1::Forecast>& runs) {
  std::vector<Statement> statements;
  for (const Wanting& one : wanting) {
    statements.push_back({fmt::format("SELECT steps FROM forecast WHERE {} AND issue_time = "
                                      "$3::timestamptz AND created_time = $4::timestamptz",
                                      kOfSubject),
                          subject_fields(subject)
                              .time(issue_time_of(runs[one.run]))
                              .time(created_time_of(runs[one.run]))});
  }
  const auto answers = connection.run_all(statements);
  for (std::size_t i = 0; i < wanting.size(); ++i) {
    const auto steps = to_elements(answers[i].size() > 0 ? answers[i].at(0, 0) : "");
    for (const std::size_t place : wanting[i].steps) {
      if (place >= steps.size()) throw store::Conflict();  // Replaced or dropped just now.
      service::decode_into(steps[place], *runs[wanting[i].run].add_steps());
    }
  }
}

}  // namespace

std::vector<v1::FeedEntry> begin_adding(Connection& connection, std::span<v1::Forecast> forecasts) {
  require(!forecasts.empty(), "there are forecasts to add");
  std::vector<v1::Forecast*> news = last_of_each(forecasts);
  make_way(connection, news);
  std::vector<v1::FeedEntry> arrivals;
  ForecastEncoder encoder;
  std::string piece;
  connection.begin_copy("forecast");
  for (v1::Forecast* forecast : news) {
    arrivals.push_back(arrival_of(*forecast));
    append_row(piece, encoder.row_of(*forecast));
    if (piece.size() < kPieceBytes) continue;
    connection.copy(piece);
    piece.clear();
  }
  connection.copy(piece);
  connection.end_copy();
  return arrivals;
}

std::vector<Editions> read_runs(Connection& connection, const Subject& subject,
                                const store::Range& range) {
  const std::string_view order = range.newest_first ? "DESC" : "ASC";
  const std::string within =
      fmt::format("{} AND issue_time BETWEEN $3::timestamptz AND $4::timestamptz", kOfSubject);
  Fields parameters = subject_fields(subject).time(range.from).time(range.to);
  const Rows rows =
      range.limit == 0
          ? connection.run(fmt::format("SELECT issue_time, heading, steps FROM forecast WHERE {0} "
                                       "ORDER BY issue_time {1}, created_time {1}",
                                       within, order),
                           parameters)
          : connection.run(
                fmt::format("SELECT issue_time, heading, steps FROM ("
                            "  SELECT DISTINCT ON (issue_time) issue_time AS issued FROM forecast"
                            "  WHERE {0} ORDER BY issue_time {1} LIMIT $5::bigint) r, "
                            "LATERAL (SELECT issue_time, created_time, heading, steps FROM forecast"
                            "  WHERE {0} AND issue_time = issued OFFSET 0) f "
                            "ORDER BY issued {1}, created_time {1}",
                            within, order),
                parameters.integer(static_cast<std::int64_t>(range.limit)));
  std::vector<Editions> runs;
  for (int row = 0; row < rows.size(); ++row) {
    if (row == 0 || rows.at(row, 0) != rows.at(row - 1, 0)) runs.emplace_back();
    runs.back().insert(range.newest_first ? runs.back().begin() : runs.back().end(),
                       to_forecast(rows.at(row, 1), rows.at(row, 2)));
  }
  return runs;
}

std::vector<v1::Forecast> read_at_lead(Connection& connection, const Subject& subject,
                                       const LeadQuery& query) {
  LeadChoice choice(query);
  // Where a run is issued at each step, its first step at the lead is all that is wanted of it.
  const Rows rows = connection.run(
      fmt::format("SELECT issue_time, valid_time, heading, place::bigint, steps[place] "
                  "FROM forecast, LATERAL (SELECT 1 + width_bucket("
                  "  issue_time + ($5::bigint - 1) * interval '1s', valid_time) AS place) first "
                  "WHERE {} AND issue_time BETWEEN $3::timestamptz AND $4::timestamptz "
                  "ORDER BY issue_time DESC, created_time DESC",
                  kOfSubject),
      subject_fields(subject)
          .time(choice.range().from)
          .time(choice.range().to)
          .integer(query.lead.count()));
  std::vector<v1::Forecast> runs;
  std::vector<Wanting> wanting;
  for (int row = 0; row < rows.size(); ++row) {
    if (row > 0 && rows.at(row, 0) == rows.at(row - 1, 0)) continue;
    const Time issue_time = to_time(rows.at(row, 0));
    const auto valid_times = to_elements(rows.at(row, 1));
    std::vector<std::size_t> places;
    for (std::size_t i = 0; i < valid_times.size(); ++i) {
      if (choice.takes(issue_time, to_time(valid_times[i]))) places.push_back(i);
    }
    if (places.empty()) continue;
    service::decode_into(rows.at(row, 2), runs.emplace_back());
    if (places.size() == 1 && std::cmp_equal(places.front() + 1, to_integer(rows.at(row, 3)))) {
      service::decode_into(rows.at(row, 4), *runs.back().add_steps());
    } else {
      wanting.push_back({runs.size() - 1, std::move(places)});
    }
  }
  if (!wanting.empty()) fetch_steps(connection, subject, wanting, runs);
  return runs;
}

void drop_runs_before(Connection& connection, Time time) {
  connection.run_all(std::vector<Statement>{
      lock_forecasts(), {"SELECT drop_weeks_before($1::timestamptz)", Fields().time(time)}});
}

}  // namespace pampero::archive::postgres
