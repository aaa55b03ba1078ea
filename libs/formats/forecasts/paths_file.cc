#include "formats/forecasts/paths_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "core/time.h"
#include "formats/forecasts/cells.h"
#include "formats/output/csv_text.h"
#include "formats/output/output_file.h"
#include "formats/tables/row_reader.h"

namespace pampero::formats {
namespace {

constexpr auto kPathsFile = "paths.csv";

}  // namespace

void write_paths(const std::filesystem::path& folder, std::span<const v1::Forecast> forecasts) {
  int most = 0;
  for (const v1::Forecast& run : forecasts) {
    for (const v1::Step& step : run.steps()) most = std::max(most, step.paths_size());
  }
  if (most == 0) {
    std::filesystem::remove(folder / kPathsFile);
    return;
  }
  std::string text = "site,method,issue_time,valid_time";
  for (int path = 1; path <= most; ++path) text += fmt::format(",path{}", path);
  for (const v1::Forecast& run : forecasts) {
    for (const v1::Step& step : run.steps()) {
      if (step.paths().empty() || run.variable() != v1::VARIABLE_POWER) continue;
      text += fmt::format("\n{},{},{},{}", csv_text(run.site()), csv_text(run.method()),
                          format_time(from_seconds(run.issue_time().seconds())),
                          format_time(from_seconds(step.valid_time().seconds())));
      for (int i = 0; i < most; ++i) {
        append_number(text, i < step.paths_size() ? step.paths(i) : kMissing);
      }
    }
  }
  write_file(folder / kPathsFile, text + '\n');
}

void read_paths(const std::filesystem::path& folder, std::span<v1::Forecast> forecasts) {
  if (!std::filesystem::is_regular_file(folder / kPathsFile)) return;
  std::map<std::tuple<std::string, std::string, Time>, v1::Forecast*> runs;
  for (v1::Forecast& run : forecasts) {
    if (run.variable() != v1::VARIABLE_POWER) continue;
    runs[{run.site(), run.method(), from_seconds(run.issue_time().seconds())}] = &run;
  }
  RowReader rows(folder / kPathsFile, {"site", "method", "issue_time", "valid_time", "path1"});
  const std::size_t site = rows.need("site");
  const std::size_t method = rows.need("method");
  const std::size_t issue_time = rows.need("issue_time");
  const std::size_t valid_time = rows.need("valid_time");
  const std::size_t first_path = rows.need("path1");
  while (rows.next()) {
    const auto run =
        runs.find({std::string(unguard_csv_text(rows.text(site))),
                   std::string(unguard_csv_text(rows.text(method))), rows.time(issue_time)});
    if (run == runs.end()) continue;
    auto& steps = *run->second->mutable_steps();
    const auto step = std::ranges::find(steps, to_seconds(rows.time(valid_time)),
                                        [](const auto& one) { return one.valid_time().seconds(); });
    if (step == steps.end()) continue;
    step->clear_paths();
    for (std::size_t column = first_path; column < rows.keys().size(); ++column) {
      const double value = rows.number(column);
      if (is_missing(value)) break;
      step->add_paths(static_cast<float>(value));
    }
  }
}

}  // namespace pampero::formats
