#pragma once

#include "config/config.h"
#include "core/period.h"
#include "tools/pampero/command.h"

/// The options that several commands share.
namespace pampero::cli {

[[nodiscard]] Option config_option();
[[nodiscard]] Option out_option();
[[nodiscard]] Option method_option();
[[nodiscard]] Option from_option();
[[nodiscard]] Option to_option();

[[nodiscard]] Option date_order_option();
[[nodiscard]] Option decimal_option();
[[nodiscard]] Option encoding_option();
[[nodiscard]] Option missing_option();
[[nodiscard]] Option sheet_option();

/// Reads those five, --time-zone and --stamp.
[[nodiscard]] formats::TableOptions read_table_options(const Arguments& arguments);

/// Adds the flags that stand for the keys of a table in the configuration.
[[nodiscard]] std::vector<Option> with_reader_options(std::vector<Option> options);

/// The VARIABLE=VALUE pairs of a repeatable option.
[[nodiscard]] std::map<std::string, std::string, std::less<>> read_pairs(const Arguments& arguments,
                                                                         const std::string& name);

/// "LAT,LON", in degrees north and east.
[[nodiscard]] Location read_place(const std::string& text);

/// Reads CONFIG, and applies --method if it was given.
[[nodiscard]] config::Config load_with_method(const Arguments& arguments);

/// Reads --from and --to, which must be in order.
[[nodiscard]] Period read_period(const Arguments& arguments);

}  // namespace pampero::cli
