// Any bytes give a well-formed table or an InputError: never a crash, a hang or another exception.

#include <cmath>
#include <cstdint>

#include "core/error.h"
#include "formats/tables/delimited.h"
#include "formats/tables/plain_form.h"
#include "formats/tables/surfrad.h"

namespace pampero::formats {
namespace {

/// Taken from the input's length, so that any table is a seed as it is.
TableOptions fuzzed_options(std::size_t size) {
  TableOptions options;
  if (size % 4 != 0) options.time_zone = "Europe/Madrid";
  if (size % 3 == 0) options.date_order = DateOrder::kDayFirst;
  if (size % 5 == 0) options.stamp = StampAt::kStart;
  return options;
}

void check_plain_form(const Table& table) {
  require(table.issue_time.empty() || table.issue_time.size() == table.size(),
          "an issue time for each row");
  for (const auto& [name, values] : table.columns) {
    require(quantity_of(name).has_value(), "columns have plain names");
    require(values.size() == table.size(), "a value for each row");
    for (const double value : values) require(!std::isinf(value), "values are finite or missing");
  }
  for (std::size_t row = 1; row < table.size(); ++row) {
    const bool new_run =
        !table.issue_time.empty() && table.issue_time[row - 1] < table.issue_time[row];
    require(new_run || table.time[row - 1] < table.time[row], "rows ascend, with no repeats");
  }
}

void read_fuzzed(std::string bytes) {
  const TableOptions options = fuzzed_options(bytes.size());
  const InputFile file{"fuzzed.csv", std::make_shared<const std::string>(std::move(bytes))};
  const auto read = is_surfrad(file, options) ? read_surfrad : read_delimited;
  Findings findings;
  check_plain_form(
      to_plain_form({read(file, TableKind::kAny, options, findings)}, TableKind::kAny, findings)
          .table);
}

}  // namespace
}  // namespace pampero::formats

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    pampero::formats::read_fuzzed({data, data + size});
  } catch (const pampero::InputError&) {
    return 0;
  }
  return 0;
}
