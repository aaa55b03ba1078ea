#include "tools/pampero/options.h"

#include <fmt/core.h>

#include "config/methods.h"
#include "core/error.h"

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

formats::TableOptions read_table_options(const Arguments& arguments) {
  return {.time_zone = arguments.text("--time-zone").value_or(""),
          .stamp = arguments.text("--stamp").transform(formats::to_stamp_at),
          .date_order = arguments.text("--date-order").transform(formats::to_date_order),
          .decimal = arguments.text("--decimal").transform(formats::to_decimal_mark),
          .encoding = arguments.text("--encoding").value_or(""),
          .missing = arguments.texts("--missing"),
          .sheet = arguments.text("--sheet").value_or("")};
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
