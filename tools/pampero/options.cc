#include "tools/pampero/options.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <cmath>

#include "config/methods.h"
#include "core/error.h"
#include "formats/tables/encoding.h"
#include "formats/tables/words.h"

namespace pampero::cli {

Option config_option() {
  return {.name = "CONFIG", .help = "The YAML file of regions and sites", .required = true};
}

Option out_option() {
  return {.name = "--out", .value = "DIR", .help = "The folder for the results", .required = true};
}

Option method_option() {
  return {.name = "--method",
          .value = "NAME",
          .help =
              "auto (the default), or one published method for the sites that allow it\n"
              "images: farneback-blend, block-matching, persistence\n"
              "a pyranometer: lstm, nar, persistence, smart-persistence, cliper\n"
              "a plant's power meter: clear-sky-persistence\n"
              "a wind farm: monte-carlo, power-curve, fir, arx, persistence, nielsen,\n"
              "  climatology"};
}

Option from_option() {
  return {.name = "--from",
          .value = "TIME",
          .help = "The period's start, such as 2024-01-01 or 2024-01-01T06:00Z",
          .required = true};
}

Option to_option() {
  return {
      .name = "--to", .value = "TIME", .help = "Its end, which is not included", .required = true};
}

Option date_order_option() {
  return {.name = "--date-order", .value = "dmy|mdy", .help = "For dates such as 03/04/2019"};
}

Option decimal_option() {
  return {.name = "--decimal", .value = "point|comma", .help = "For numbers such as 1.500"};
}

Option encoding_option() {
  return {.name = "--encoding", .value = "NAME", .help = "A code page, such as GBK or CP1251"};
}

Option missing_option() {
  return {.name = "--missing",
          .value = "TEXT",
          .help = "A cell that stands for no value",
          .repeatable = true};
}

Option sheet_option() {
  return {.name = "--sheet", .value = "NAME", .help = "Of a workbook with several tables"};
}

std::vector<Option> with_reader_options(std::vector<Option> options) {
  const std::vector<Option> shared{
      {.name = "--column",
       .value = "VARIABLE=HEADER",
       .help = "A variable's column, or that of time, date, issue_time or lead",
       .repeatable = true},
      {.name = "--unit",
       .value = "VARIABLE=UNIT",
       .help = "A unit, such as power=kW",
       .repeatable = true},
      {.name = "--time-zone",
       .value = "ZONE",
       .help = "Of stamps with no offset: Europe/Madrid, UTC, UTC-3"},
      {.name = "--stamp",
       .value = "start|end|instant|change",
       .help = "Where stamps lie in their intervals (default: end);\n"
               "with change, a value holds until the next row"},
      sheet_option(),
      {.name = "--where",
       .value = "HEADER=TEXT",
       .help = "Only the rows that have this cell",
       .repeatable = true},
      {.name = "--sum-over",
       .value = "HEADER",
       .help = "Add up the devices that this column names",
       .repeatable = true},
      {.name = "--energy",
       .value = "interval|total",
       .help = "Whether energy is that of each row, or a running total"},
      {.name = "--sign",
       .value = "positive|negative",
       .help = "The sign that the meter gives to generation"},
      date_order_option(),
      decimal_option(),
      encoding_option(),
      missing_option(),
      {.name = "--interval",
       .value = "DURATION",
       .help = "What a row covers, if the stamps do not show it"}};
  options.insert(options.end(), shared.begin(), shared.end());
  return options;
}

formats::TableOptions read_table_options(const Arguments& arguments) {
  return {.time_zone = arguments.text("--time-zone").value_or(""),
          .stamp = arguments.text("--stamp").transform(formats::to_stamp_at),
          .date_order = arguments.text("--date-order").transform(formats::to_date_order),
          .decimal = arguments.text("--decimal").transform(formats::to_decimal_mark),
          .encoding = arguments.text("--encoding").value_or(""),
          .missing = arguments.texts("--missing"),
          .sheet = arguments.text("--sheet").value_or("")};
}

std::map<std::string, std::string, std::less<>> read_pairs(const Arguments& arguments,
                                                           const std::string& name) {
  std::map<std::string, std::string, std::less<>> pairs;
  for (const std::string& text : arguments.texts(name)) {
    const std::size_t mark = text.find('=');
    if (mark == std::string::npos) {
      throw InputError(fmt::format("{} {}: write the variable, then = and its value", name,
                                   formats::quote(text)));
    }
    const std::string variable = formats::to_key(formats::trim(text.substr(0, mark)));
    if (!pairs.emplace(variable, formats::trim(text.substr(mark + 1))).second) {
      throw InputError(fmt::format("{} is given twice for {}; keep one", name, variable));
    }
  }
  return pairs;
}

Location read_place(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  Location place;
  if (parts.size() != 2 || !absl::SimpleAtod(parts[0], &place.latitude) ||
      !absl::SimpleAtod(parts[1], &place.longitude) || !(std::abs(place.latitude) <= 90) ||
      !(std::abs(place.longitude) <= 360)) {
    throw InputError(fmt::format("--at {}: give degrees north and east, such as -31.4,-57.9",
                                 formats::quote(text)));
  }
  return place;
}

config::Config load_with_method(const Arguments& arguments) {
  config::Config config = config::load(*arguments.text("CONFIG"));
  if (const auto method = arguments.text("--method")) config::choose_method(config, *method);
  return config;
}

Period read_period(const Arguments& arguments) {
  const Period period{*arguments.time("--from"), *arguments.time("--to")};
  if (period.from >= period.to) {
    throw InputError(fmt::format("--to {} is not after --from {}", format_time(period.to),
                                 format_time(period.from)));
  }
  return period;
}

}  // namespace pampero::cli
