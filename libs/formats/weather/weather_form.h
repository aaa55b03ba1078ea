#pragma once

#include <vector>

#include "formats/tables/plain_form.h"

namespace pampero::formats {

/// What `to_plain_form` is to a meter's files. It gives one table for each model, in which every
/// row holds the light and water of its own interval, checked by `weather::check_arrival`.
[[nodiscard]] std::vector<PlainTable> to_weather_form(std::vector<Readings> files, TableKind kind,
                                                      const TableOptions& options,
                                                      Findings& findings);

}  // namespace pampero::formats
