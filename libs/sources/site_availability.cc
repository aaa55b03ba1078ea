#include "sources/site_availability.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/file_list.h"
#include "formats/tables/numbers.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/words.h"
#include "service/codec.h"
#include "sources/site_tables_shared.h"

namespace pampero::sources {
namespace {

struct PlanRow {
  /// Missing for all of the plant.
  double available_mw = kMissing;
  /// With none, it holds until the next row.
  std::optional<Time> end;
  std::string place;

  [[nodiscard]] double running(const config::Site& site) const {
    return is_missing(available_mw) ? site.capacity_mw : available_mw;
  }
};

/// By issue time, and then by time.
using PlanRows = std::map<Time, std::map<Time, PlanRow>>;

std::optional<std::size_t> find_any(const formats::RowReader& rows, std::string_view names) {
  const auto found = std::ranges::find_if(
      rows.keys(), [&](const std::string& key) { return formats::is_among(key, names); });
  return found == rows.keys().end() ? std::nullopt : rows.find(*found);
}

double read_available(formats::RowReader& rows, std::size_t column, const config::Site& site) {
  const std::string_view cell = rows.text(column);
  if (!cell.empty() && formats::means_no_value(cell) &&
      std::ranges::count(site.availability->options.missing, cell) == 0) {
    rows.fail(fmt::format(
        "available_mw is {}, which is no number; give one, or an empty cell for all of the plant",
        formats::quote(cell)));
  }
  const double available = rows.number(column);
  if (available < 0 || available > site.capacity_mw) {
    rows.fail(fmt::format("available_mw is {}; give from 0 to the site's capacity of {} MW",
                          available, site.capacity_mw));
  }
  return available;
}

void read_plan(const std::filesystem::path& file, const config::Site& site, PlanRows& plan) {
  formats::RowReader rows(file, {"time", "start", "end", "available_mw"},
                          site.availability->options);
  const auto start_column = find_any(rows, "start start_time from valid_from begin");
  const std::size_t time_column =
      start_column && !rows.find("time") ? *start_column : rows.need("time");
  const std::size_t available_column = rows.need("available_mw");
  const auto end_column = find_any(rows, "end end_time to until valid_to valid_until stop finish");
  const auto issue_column = rows.find("issue_time");
  std::vector<std::string> unused;
  for (std::size_t i = 0; i < rows.keys().size(); ++i) {
    if (i != time_column && i != available_column && i != end_column && i != issue_column &&
        !rows.keys()[i].empty()) {
      unused.push_back(formats::quote(rows.heading().header.cell(i)));
    }
  }
  if (!unused.empty()) {
    warn_once(fmt::format("{}: only time, end, available_mw and issue_time are read, and not {}",
                          file.string(), fmt::join(unused, ", ")));
  }

  rows.expect_at_most(available_column, site.capacity_mw);
  const auto time_in = [&](std::optional<std::size_t> column) {
    return column && !rows.text(*column).empty() ? std::optional(rows.time(*column)) : std::nullopt;
  };
  while (rows.next()) {
    const Time time = rows.time(time_column);
    const PlanRow row{read_available(rows, available_column, site), time_in(end_column),
                      rows.place()};
    if (row.end && *row.end <= time) rows.fail("the row must end after it starts; correct it");
    const PlanRow& kept =
        plan[time_in(issue_column).value_or(kDistantPast)].try_emplace(time, row).first->second;
    if (kept.running(site) != row.running(site) || kept.end != row.end) {
      rows.fail(
          "an earlier row has another value for this time; remove one, or give each its "
          "issue_time");
    }
  }
}

/// A row in force: of those for its time, the last that has been issued.
struct IssuedRow {
  Time issued;
  const PlanRow* row = nullptr;
};

/// The row that holds from each time on, if any. Where rows overlap, it is the later issued.
std::map<Time, IssuedRow> lay_out(const std::map<Time, IssuedRow>& rows, const config::Site& site) {
  std::map<Time, IssuedRow> held{{kDistantPast, {}}};
  const auto cut = [&](Time time) {
    return held.try_emplace(time, std::prev(held.upper_bound(time))->second).first;
  };
  for (auto each = rows.begin(); each != rows.end(); ++each) {
    const auto& [time, own] = *each;
    const auto next = std::next(each);
    const auto until = own.row->end         ? cut(*own.row->end)
                       : next != rows.end() ? cut(next->first)
                                            : held.end();
    for (auto piece = cut(time); piece != until; ++piece) {
      IssuedRow& other = piece->second;
      if (other.row != nullptr && other.issued == own.issued &&
          other.row->running(site) != own.row->running(site)) {
        throw InputError(fmt::format(
            "{}: the row overlaps that of {}, which has another value; give one row for each span, "
            "with what is then available in all",
            own.row->place, other.row->place));
      }
      if (other.row == nullptr || other.issued <= own.issued) other = own;
    }
  }
  held.erase(kDistantPast);
  return held;
}

void add_row(v1::Availability& plan, const config::Site& site, Time time, Time issued,
             double available_mw) {
  v1::AvailabilityRow& row = *plan.add_rows();
  *row.mutable_time() = service::to_proto(time);
  if (!is_missing(available_mw)) row.set_available_mw(available_mw);
  if (issued != kDistantPast)
    *row.mutable_issue_time() = service::to_proto(issued + site.availability->delay);
}

/// A plan's rows have no ends, so each issue restates the times at which it changes what holds.
void add_spans(v1::Availability& plan, const config::Site& site, const PlanRows& rows) {
  std::map<Time, IssuedRow> in_force;
  std::map<Time, double> stated;
  for (const auto& [issued, own] : rows) {
    for (const auto& [time, row] : own) in_force[time] = {issued, &row};
    const auto held = lay_out(in_force, site);
    for (const auto& [time, unused] : held) stated.try_emplace(time, -1);
    for (auto& [time, last] : stated) {
      const PlanRow* row = std::prev(held.upper_bound(time))->second.row;
      const double running = row != nullptr ? row->running(site) : site.capacity_mw;
      if (std::exchange(last, running) != running)
        add_row(plan, site, time, issued, row != nullptr ? row->available_mw : kMissing);
    }
  }
}

}  // namespace

v1::Availability read_availability(const config::Site& site) {
  v1::Availability plan;
  plan.set_site(site.id);
  if (!site.availability || site.availability->path.empty()) return plan;
  PlanRows rows;
  for (const auto& file : formats::list_table_files(site.availability->path))
    read_plan(file, site, rows);
  const bool has_ends = std::ranges::any_of(rows, [](const auto& issue) {
    return std::ranges::any_of(issue.second,
                               [](const auto& row) { return row.second.end.has_value(); });
  });
  if (has_ends) {
    add_spans(plan, site, rows);
    return plan;
  }
  for (const auto& [issued, own] : rows) {
    for (const auto& [time, row] : own) add_row(plan, site, time, issued, row.available_mw);
  }
  return plan;
}

}  // namespace pampero::sources
