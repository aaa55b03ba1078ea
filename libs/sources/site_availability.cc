#include "sources/site_availability.h"

#include <fmt/format.h>

#include <map>

#include "core/missing.h"
#include "formats/tables/file_list.h"
#include "formats/tables/row_reader.h"
#include "service/codec.h"

namespace pampero::sources {
namespace {

/// The value of each time and issue time so far, with the capacity for all of it.
using SeenRows = std::map<std::pair<Time, Time>, double>;

void read_plan(const std::filesystem::path& file, const config::Site& site, SeenRows& seen,
               v1::Availability& plan) {
  formats::RowReader rows(file, {"time", "available_mw"}, site.availability->options);
  const std::size_t time_column = rows.need("time");
  const std::size_t available_column = rows.need("available_mw");
  const auto issue_column = rows.find("issue_time");
  rows.expect_at_most(available_column, site.capacity_mw);
  while (rows.next()) {
    const Time time = rows.time(time_column);
    const double available = rows.number(available_column);
    if (available < 0 || available > site.capacity_mw) {
      rows.fail(fmt::format("available_mw is {}; give from 0 to the site's capacity of {} MW",
                            available, site.capacity_mw));
    }
    const Time issued =
        issue_column && !rows.text(*issue_column).empty() ? rows.time(*issue_column) : kDistantPast;
    const double running = is_missing(available) ? site.capacity_mw : available;
    if (seen.try_emplace({time, issued}, running).first->second != running) {
      rows.fail(
          "an earlier row has another value for this time; remove one, or give each its "
          "issue_time");
    }
    v1::AvailabilityRow& row = *plan.add_rows();
    *row.mutable_time() = service::to_proto(time);
    if (!is_missing(available)) row.set_available_mw(available);
    if (issued != kDistantPast)
      *row.mutable_issue_time() = service::to_proto(issued + site.availability->delay);
  }
}

}  // namespace

v1::Availability read_availability(const config::Site& site) {
  v1::Availability plan;
  plan.set_site(site.id);
  if (!site.availability || site.availability->path.empty()) return plan;
  SeenRows seen;
  for (const auto& file : formats::list_table_files(site.availability->path))
    read_plan(file, site, seen, plan);
  return plan;
}

}  // namespace pampero::sources
