#include "formats/weather/grib.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "core/error.h"
#include "formats/tables/row_order.h"
#include "formats/weather/grib_message.h"

namespace pampero::formats {
namespace {

ReadColumn grib_read_column(const std::string& key, std::vector<double> values) {
  const std::size_t mark = key.find('@');
  ReadColumn column{.variable = key.substr(0, mark), .values = std::move(values)};
  if (mark != std::string::npos) column.height_m = std::stoi(key.substr(mark + 1));
  column.unit = plain_unit(*quantity_of(column.variable));
  return column;
}

}  // namespace

bool is_grib(const InputFile& file) {
  // A bulletin's heading may come before the mark, which is followed by the edition.
  ByteStream bytes(file);
  const std::string_view start = bytes.next().substr(0, 256);
  const std::size_t mark = start.find("GRIB");
  return mark != std::string_view::npos && mark + 7 < start.size() &&
         (start[mark + 7] == 1 || start[mark + 7] == 2);
}

void GribReader::read(const InputFile& file, Findings& findings) {
  if (first_file_.empty()) first_file_ = file.path.string();
  try {
    if (!place_) {
      throw InputError(
          "GRIB holds a grid; choose a place with --at LAT,LON, or give the site a "
          "latitude and longitude");
    }
    for_each_grib_message(file, [&](const GribMessage& message) { add(message, file, findings); });
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.path.string(), error.what()));
  }
}

void GribReader::add(const GribMessage& message, const InputFile& file, Findings& findings) {
  const std::string name = grib_model(message);
  const auto member = message.number("perturbationNumber");
  if (const auto known = models_.find(name);
      member && known != models_.end() && known->second.member.value_or(*member) != *member) {
    findings.warnings.push_back(fmt::format("{}: of the ensemble, only member {} is read",
                                            first_file_, *known->second.member));
    return;
  }
  auto field = sampler_.sample(message);
  if (!field) return;
  if (!models_.contains(name)) {
    const Location point = sampler_.points(message).locations.front();
    findings.notes.push_back(fmt::format("GRIB of {}, at the point {:.4f},{:.4f} of a {} grid",
                                         name, point.latitude, point.longitude,
                                         message.text("gridType")));
  }
  Model& model = models_[name];
  if (member) model.member = member;
  ModelField& kept =
      model.runs[message.issue_time()][{field->column, field->kind, field->from, field->to}];
  // The same field may come twice, packed in two ways.
  constexpr double kPacking = 0.1;
  if (!kept.values.empty() && std::abs(kept.values[0] - field->values[0]) > kPacking &&
      !std::exchange(model.disagrees, true)) {
    findings.warnings.push_back(fmt::format(
        "{}: {} at {} comes more than once from {}, with different values, and the last is kept; "
        "if these are two models or grids, list each under weather with a model of its own",
        file.path.string(), field->column, format_time(field->to), name));
  }
  kept = *std::move(field);
}

std::vector<Readings> GribReader::finish(TableKind kind) {
  if (kind != TableKind::kAny && kind != TableKind::kWeather) {
    throw InputError(
        fmt::format("{}: GRIB holds a model's runs; list it under weather", first_file_));
  }
  std::vector<Readings> all;
  for (auto& [name, model] : models_) {
    Table runs;
    for (auto& [issue, run] : model.runs) {
      std::vector<ModelField> fields;
      for (auto& [key, field] : run) fields.push_back(std::move(field));
      append_rows(runs, FieldRun(issue, std::move(fields)).at(0, *place_));
    }
    if (runs.columns.empty()) continue;
    Readings& readings = all.emplace_back(Readings{.file = first_file_,
                                                   .time = std::move(runs.time),
                                                   .issue_time = std::move(runs.issue_time),
                                                   .is_weather = true,
                                                   .model = name});
    for (auto& [key, values] : runs.columns) {
      readings.columns.push_back(grib_read_column(key, std::move(values)));
    }
  }
  if (all.empty()) {
    throw InputError(fmt::format(
        "{}: at this place it has no wind above the ground, 2 m temperature, surface pressure, "
        "global radiation or other field that is used; download those fields",
        first_file_));
  }
  return all;
}

}  // namespace pampero::formats
