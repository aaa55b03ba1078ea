// Any bytes give a well-formed table or an InputError: never a crash, a hang or another exception.

#include <absl/strings/str_split.h>

#include <cmath>
#include <cstdint>

#include "core/error.h"
#include "formats/tables/delimited.h"
#include "formats/tables/plain_form.h"
#include "formats/tables/surfrad.h"
#include "tests/support/workbook.h"

namespace pampero::formats {
namespace {

/// Taken from the input's length, so that any table is a seed as it is.
TableOptions fuzzed_options(std::size_t size) {
  TableOptions options;
  if (size % 4 != 0) options.time_zone = "Europe/Madrid";
  if (size % 3 == 0) options.date_order = DateOrder::kDayFirst;
  if (size % 5 == 0) options.stamp = StampAt::kStart;
  if (size % 7 == 0) options.sum_over = {"2"};
  if (size % 11 == 0) options.where = {{"2", "a"}};
  if (size % 13 == 0) options.energy = EnergyAs::kTotal;
  if (size % 2 == 0) options.step = std::chrono::hours{1};
  if (size % 17 == 0) {
    options.stamp = StampAt::kChange;
    // By minutes, centuries would take long without being a hang.
    options.interval = std::chrono::days{10};
  }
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

/// Checksums would stop nearly every change to an archive. So XML is packed here: that of a sheet,
/// and after each form feed that of the strings and of the styles.
std::string as_workbook(std::string_view xml) {
  std::vector<std::string> pieces = absl::StrSplit(std::string(xml), '\f');
  pieces.resize(3);
  auto parts = testing::workbook_parts(pieces[0], pieces[1], xml.size() % 2 == 0);
  if (!pieces[2].empty()) parts["xl/styles.xml"] = pieces[2];
  return testing::zipped(parts);
}

void read_fuzzed(std::string bytes) {
  const TableOptions options = fuzzed_options(bytes.size());
  if (bytes.starts_with('<')) bytes = as_workbook(bytes);
  const InputFile file{"fuzzed.csv", std::make_shared<const std::string>(std::move(bytes))};
  Findings findings;
  auto series = is_surfrad(file, options)
                    ? std::vector{read_surfrad(file, TableKind::kAny, options, findings)}
                    : read_delimited(file, TableKind::kAny, options, findings);
  check_plain_form(to_plain_form(std::move(series), TableKind::kAny, findings, options).table);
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
