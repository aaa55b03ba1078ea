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
