#include "archive/postgres/shelves.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/random.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/score_sums.h"

namespace pampero::archive::postgres {
namespace {

constexpr std::array kGrowingSeries{"availability/", "clear-sky/", "ingest/",
                                    "model/",        "readings/",  "weather/"};

/// Fields of v1::Measurement, and columns of `reading`.
constexpr std::array kReadingColumns{"power",       "setpoint",   "ghi",           "dni",
                                     "dhi",         "gti",        "satellite_ghi", "reflectance",
                                     "temperature", "wind_speed", "wind_direction"};

/// More columns of a statement that writes many entries.
struct Extras {
  std::string names;
  std::string arrays;
  std::string updates;

  void add(std::string_view name, std::string_view type, int parameter) {
    names += fmt::format(", {}", name);
    arrays += fmt::format(", ${}::{}[]", parameter, type);
    updates += fmt::format(", {0} = excluded.{0}", name);
  }
};

void add_reading_columns(std::span<const NewEntry> entries, Fields& parameters, Extras& extras) {
  Fields sites;
  std::array<Fields, kReadingColumns.size()> columns;
  std::array<const google::protobuf::FieldDescriptor*, kReadingColumns.size()> fields{};
  std::ranges::transform(kReadingColumns, fields.begin(), [](const char* name) {
    return v1::Measurement::descriptor()->FindFieldByName(name);
  });
  v1::Measurement row;
  const auto& reflection = *v1::Measurement::GetReflection();
  for (const NewEntry& entry : entries) {
    sites.text(store::parts_of(entry.series).back());
    service::decode_into(entry.bytes, row);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      reflection.HasField(row, fields[i]) ? columns[i].number(reflection.GetDouble(row, fields[i]))
                                          : columns[i].null();
    }
  }
  extras.add("site", "text", parameters.array(Type::kText, sites).size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    extras.add(kReadingColumns[i], "float8", parameters.array(Type::kNumber, columns[i]).size());
  }
}

Fields numbers_of(const scores::Card& card, const std::string& reference) {
  Fields numbers;
  for (const auto& [lead, sums] : card.by_lead) {
    const auto& [errors, spread, references] = sums;
    if (errors.count <= 0) continue;
    const auto found = references.find(reference);
    const scores::SkillSums skill = found != references.end() ? found->second : scores::SkillSums{};
    for (const double number : {to_minutes(lead), errors.count, errors.mean_measured(),
                                errors.bias(), errors.mae(), errors.rmse(), skill.count,
                                skill.reference_rmse(), 100 * skill.skill(), spread.mean_pinball(),
                                spread.mean_crps(), 100 * spread.coverage(), spread.mean_width()}) {
      numbers.number(number);
    }
  }
  return numbers;
}

/// Its series is named "scores/SITE/VARIABLE/METHOD/TRUTH_NAME".
Statement put_card(const NewEntry& entry) {
  const scores::Card card = service::from_proto(service::decode<v1::CardSums>(entry.bytes));
  const std::string reference = card.all_leads().main_reference();
  const auto parts = store::parts_of(entry.series);
  Fields parameters = Fields().bytes(stored_name(entry.series)).time(entry.time).bytes(entry.bytes);
  for (const std::size_t part : {1, 2, 3, 4}) parameters.text(parts.at(part));
  parameters.text(reference).array(Type::kNumber, numbers_of(card, reference));
  return {
      R"(INSERT INTO score (series, time, bytes, site, variable, method, truth, reference, numbers)
             VALUES ($1::bytea, $2::timestamptz, $3::bytea, $4::text, $5::text, $6::text,
                     lower(replace($7::text, 'TRUTH_', '') COLLATE "C"), $8::text, $9::float8[])
             ON CONFLICT (series, time) DO UPDATE
             SET bytes = excluded.bytes, reference = excluded.reference, numbers = excluded.numbers)",
      std::move(parameters)};
}

}  // namespace

std::string_view shelf_of(std::string_view series) {
  if (series.starts_with("scores/")) return "score";
  // Under names with a line break, `verification` keeps estimates for a while.
  if (series.starts_with("measurements/") && !series.contains('\n')) return "reading";
  const auto is_of = [&](const char* prefix) { return series.starts_with(prefix); };
  return std::ranges::any_of(kGrowingSeries, is_of) ? "history" : "entry";
}

std::string stored_name(std::string_view name) {
  constexpr std::size_t kLongest = 2000;
  if (name.size() <= kLongest) return std::string(name);
  return fmt::format("{}{:016x}", name.substr(0, kLongest - 16), stable_hash(name));
}

void put_entries(std::string_view shelf, std::span<const NewEntry> entries,
                 std::vector<Statement>& statements) {
  if (entries.empty()) return;
  if (shelf == "score") {
    std::ranges::transform(entries, std::back_inserter(statements), put_card);
    return;
  }
  Fields series;
  Fields times;
  Fields bytes;
  for (const NewEntry& entry : entries) {
    series.bytes(stored_name(entry.series));
    times.time(entry.time);
    bytes.bytes(entry.bytes);
  }
  Fields parameters;
  parameters.array(Type::kBytes, series).array(Type::kTime, times).array(Type::kBytes, bytes);
  Extras extras;
  if (shelf == "reading") add_reading_columns(entries, parameters, extras);
  statements.push_back(
      {fmt::format("INSERT INTO {} (series, time, bytes{}) "
                   "SELECT * FROM unnest($1::bytea[], $2::timestamptz[], $3::bytea[]{}) "
                   "ON CONFLICT (series, time) DO UPDATE SET bytes = excluded.bytes{}",
                   shelf, extras.names, extras.arrays, extras.updates),
       std::move(parameters)});
}

}  // namespace pampero::archive::postgres
