#include "history/history.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "core/error.h"
#include "history/runs.h"
#include "service/codec.h"

namespace pampero::history {
namespace {

using v1::Measurement;

/// A field of Measurement as a column of a table.
struct MeasuredField {
  const char* name;
  bool (Measurement::*has)() const;
  double (Measurement::*get)() const;
  void (Measurement::*set)(double);
};

#define PAMPERO_FIELD(name) \
  MeasuredField { #name, &Measurement::has_##name, &Measurement::name, &Measurement::set_##name }
constexpr std::array kMeasuredFields{
    PAMPERO_FIELD(ghi),        PAMPERO_FIELD(dni),           PAMPERO_FIELD(dhi),
    PAMPERO_FIELD(gti),        PAMPERO_FIELD(satellite_ghi), PAMPERO_FIELD(reflectance),
    PAMPERO_FIELD(power),      PAMPERO_FIELD(setpoint),      PAMPERO_FIELD(temperature),
    PAMPERO_FIELD(wind_speed), PAMPERO_FIELD(wind_direction)};
#undef PAMPERO_FIELD

/// Readings finer than a site's step are kept this long, to be averaged again when corrected.
constexpr Duration kFineReadingsKept = std::chrono::days{7};
constexpr Duration kLongestInterval = std::chrono::days{1};

void append_row(Table& table, Time time, const Measurement& row) {
  table.time.push_back(time);
  for (const auto& field : kMeasuredFields) {
    if (!(row.*field.has)() || !std::isfinite((row.*field.get)())) continue;
    auto& column = table.columns[field.name];
    column.resize(table.size(), kMissing);
    column.back() = (row.*field.get)();
  }
}

Table padded(Table table) {
  for (auto& [name, column] : table.columns) column.resize(table.size(), kMissing);
  return table;
}

/// Sets the fields of `row` that the table has at `index`.
void fill_row(Measurement& row, const Table& table, std::size_t index) {
  for (const auto& field : kMeasuredFields) {
    const double value = table.at(field.name, index);
    if (!is_missing(value)) (row.*field.set)(value);
  }
}

Table read_rows(const store::Transaction& store, const std::string& series, Time from, Time to,
                Duration interval) {
  Table table{.interval = interval};
  Measurement row;
  for (const auto& entry : store.range(series, {.from = from, .to = to})) {
    service::decode_into(entry.value, row);
    append_row(table, entry.time, row);
  }
  return padded(std::move(table));
}

void merge_rows(store::Transaction& store, const std::string& series, const Table& table) {
  if (table.empty()) return;
  const auto known = store.range(series, {.from = table.time.front(), .to = table.time.back()});
  for (std::size_t i = 0; i < table.size(); ++i) {
    const auto old = std::ranges::lower_bound(known, table.time[i], {}, &store::Entry::time);
    const bool is_known = old != known.end() && old->time == table.time[i];
    Measurement row = is_known ? service::decode<Measurement>(old->value) : Measurement();
    fill_row(row, table, i);
    std::string bytes = row.SerializeAsString();
    if (!is_known || bytes != old->value) store.append(series, table.time[i], std::move(bytes));
  }
}

std::string measurements_series(const config::Site& site) {
  return store::key({"measurements", site.id});
}

std::string clear_sky_series(const config::Site& site) {
  return store::key({"clear-sky", site.id});
}

}  // namespace

v1::Measurements to_measurements(const std::string& site, const Table& table) {
  v1::Measurements message;
  message.set_site(site);
  if (table.interval.count() != 0) *message.mutable_interval() = service::to_proto(table.interval);
  for (std::size_t i = 0; i < table.size(); ++i) {
    Measurement& row = *message.add_rows();
    *row.mutable_time() = service::to_proto(table.time[i]);
    fill_row(row, table, i);
  }
  return message;
}

Table to_table(const v1::Measurements& measurements) {
  Table table{.interval = service::from_proto(measurements.interval())};
  if (table.interval < Duration{0} || table.interval > kLongestInterval) {
    throw InputError(fmt::format("measurements of \"{}\": the interval must be between 1s and {}",
                                 measurements.site(), format_duration(kLongestInterval)));
  }
  std::map<Time, Measurement> rows;
  for (const auto& row : measurements.rows()) {
    if (!row.has_time()) {
      throw InputError(
          fmt::format("measurements of \"{}\": a row has no time", measurements.site()));
    }
    rows[service::from_proto(row.time())].MergeFrom(row);
  }
  for (const auto& [time, row] : rows) append_row(table, time, row);
  return padded(std::move(table));
}

void record_measurements(store::Transaction& store, const config::Site& site,
                         const v1::Measurements& measurements) {
  Table table = to_table(measurements);
  if (table.empty()) return;
  if (table.interval.count() == 0) table.interval = site.step;
  if (table.interval < site.step) {
    const auto fine = store::key({"readings", site.id, format_duration(table.interval)});
    merge_rows(store, fine, table);
    const Time first_step_start = ceil_to(table.time.front(), site.step) - site.step;
    table = read_rows(store, fine, first_step_start + Duration{1},
                      ceil_to(table.time.back(), site.step), table.interval);
    store.drop_before(fine, first_step_start - kFineReadingsKept);
  }
  merge_rows(store, measurements_series(site),
             table.interval == site.step ? table : to_steps(site, table));
}

void record_clear_sky(store::Transaction& store, const config::Site& site, const Table& clear_sky) {
  const std::string series = clear_sky_series(site);
  const auto values = clear_sky.column("clear_sky_ghi");
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_missing(values[i])) continue;
    Measurement row;
    row.set_ghi(values[i]);
    store.append(series, clear_sky.time[i], row.SerializeAsString());
  }
}

Table read_measurements(const store::Transaction& store, const config::Site& site, Time from,
                        Time to) {
  return read_rows(store, measurements_series(site), from, to, site.step);
}

std::optional<Time> newest_row(const store::Transaction& store, const config::Site& site,
                               Time until) {
  const auto entry = store.latest(measurements_series(site), until);
  return entry ? std::optional(entry->time) : std::nullopt;
}

Table read_clear_sky(const store::Transaction& store, const config::Site& site, Time from,
                     Time to) {
  if (!site.clear_sky) return {};
  Table table = read_rows(store, clear_sky_series(site), from, to, site.step);
  if (auto column = table.columns.extract("ghi")) {
    table.columns["clear_sky_ghi"] = std::move(column.mapped());
  }
  return table;
}

void drop_history_before(store::Transaction& store, const config::Site& site, Time time) {
  store.drop_before(measurements_series(site), time);
  drop_runs_before(store, site, time);
  store.drop_before(clear_sky_series(site), time);
}

}  // namespace pampero::history
