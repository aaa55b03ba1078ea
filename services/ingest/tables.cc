#include "services/ingest/tables.h"

#include <fmt/core.h>

#include "core/random.h"
#include "core/resample.h"
#include "formats/tables/file_list.h"
#include "formats/tables/row_reader.h"

namespace pampero::ingest_service {
namespace {

Table read_source(const std::optional<config::TableSource>& source) {
  Table table;
  if (!source || source->path.empty()) return table;
  formats::RowReader rows(source->path, {"time"});
  while (rows.next()) {
    for (std::size_t i = 0; i < rows.keys().size(); ++i) {
      const std::string& key = rows.keys()[i];
      if (key == "time" || key == "issue_time") {
        (key == "time" ? table.time : table.issue_time).push_back(rows.time(i));
      } else {
        table.columns[key].push_back(rows.number(i));
      }
    }
  }
  table.interval = usual_interval(table.time);
  return table;
}

}  // namespace

SiteTables read_site_tables(const config::Site& site) {
  return {.measurements = resample(read_source(site.measurements), site.step),
          .weather = read_source(site.weather),
          .clear_sky = resample(read_source(site.clear_sky), site.step)};
}

std::uint64_t fingerprint(const config::TableSource& source) {
  if (source.path.empty()) return 0;
  std::string state;
  for (const auto& file : formats::list_table_files(source.path)) {
    std::error_code vanished;
    state +=
        fmt::format("{} {} {}\n", file.string(), std::filesystem::file_size(file, vanished),
                    std::filesystem::last_write_time(file, vanished).time_since_epoch().count());
  }
  return stable_hash(state);
}

}  // namespace pampero::ingest_service
