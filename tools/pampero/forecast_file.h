#pragma once

#include <string>
#include <vector>

#include "config/config.h"
#include "pampero/v1/forecast.pb.h"
#include "tools/pampero/command.h"

/// Anyone's forecasts.csv, as `verify` and `export` take it.
namespace pampero::cli {

/// `options`, followed by the table reader's that such a file may need.
[[nodiscard]] std::vector<Option> with_forecast_file_options(std::vector<Option> options);

/// Reads it by those options and --time-zone. Power gets the capacity of its site or portfolio
/// where `config` has that, and is refused if it cannot be theirs.
[[nodiscard]] std::vector<v1::Forecast> read_forecast_file(const std::string& file,
                                                           const Arguments& arguments,
                                                           const config::Config& config);

}  // namespace pampero::cli
