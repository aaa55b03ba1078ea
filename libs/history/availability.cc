#include "history/availability.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"
#include "core/missing.h"
#include "service/codec.h"

namespace pampero::history {
namespace {

/// Each entry holds all the rows for its time.
std::string plan_series(const config::Site& site, std::string_view from) {
  return store::key({"availability", site.id, from});
}

Time known_from(const v1::AvailabilityRow& row) {
  return row.has_issue_time() ? service::from_proto(row.issue_time()) : kDistantPast;
}

void add_plan(store::Transaction& store, const std::string& series, const v1::Availability& plan) {
  for (const auto& row : plan.rows()) {
    const Time time = service::from_proto(row.time());
    auto rows = service::decode<v1::Availability>(store.at(series, time).value_or(""));
    const auto same = std::ranges::find(*rows.mutable_rows(), known_from(row), known_from);
    *(same == rows.mutable_rows()->end() ? rows.add_rows() : &*same) = row;
    store.append(series, time, rows.SerializeAsString());
  }
}

}  // namespace

void check_availability(const config::Site& site, const v1::Availability& plan) {
  const auto refuse = [&](std::string_view problem) {
    throw InputError(fmt::format("availability of \"{}\": {}", site.id, problem));
  };
  if (!site.availability)
    refuse("the site takes none; give a plant or a farm `availability: live`");
  for (int i = 0; i < plan.rows_size(); ++i) {
    const auto& row = plan.rows(i);
    if (!row.has_time()) refuse(fmt::format("row {} has no time", i + 1));
    static_cast<void>(known_from(row));
    if (row.available_mw() >= 0 && row.available_mw() <= site.capacity_mw) continue;
    refuse(fmt::format("row {}, of {}, has {} MW; give from 0 to the capacity of {} MW", i + 1,
                       format_time(service::from_proto(row.time())), row.available_mw(),
                       site.capacity_mw));
  }
}

void record_availability(store::Transaction& store, const config::Site& site,
                         const v1::Availability& plan) {
  check_availability(site, plan);
  add_plan(store, plan_series(site, "sent"), plan);
}

void record_availability_table(store::Transaction& store, const config::Site& site,
                               const v1::Availability& plan) {
  store.drop_before(plan_series(site, "table"), kDistantFuture);
  add_plan(store, plan_series(site, "table"), plan);
}

v1::Availability sent_availability(const store::Transaction& store, const config::Site& site) {
  v1::Availability all;
  for (const auto& entry : store.range(plan_series(site, "sent"), {})) {
    all.MergeFrom(service::decode<v1::Availability>(entry.value));
  }
  return all;
}

Availability::Availability(const store::Transaction& store, const config::Site& site, Time from,
                           Time to, Time known)
    : step_(site.step) {
  if (!site.availability) return;
  std::map<Time, Time> issued;
  const auto take = [&](const store::Entry& entry) {
    const auto plan = service::decode<v1::Availability>(entry.value);
    for (const auto& row : plan.rows()) {
      const auto earlier = issued.find(entry.time);
      if (known_from(row) > known ||
          (earlier != issued.end() && earlier->second > known_from(row))) {
        continue;
      }
      issued[entry.time] = known_from(row);
      shares_[entry.time] =
          row.has_available_mw() ? std::min(row.available_mw() / site.capacity_mw, 1.0) : 1;
    }
    return issued.contains(entry.time);
  };
  for (const auto* source : {"table", "sent"}) {
    const std::string series = plan_series(site, source);
    auto before = store.latest(series, from - step_);
    while (before && !take(*before)) before = store.latest(series, before->time - Duration{1});
    for (const auto& entry : store.range(series, {.from = from - step_, .to = to})) take(entry);
  }
  if (std::ranges::all_of(shares_, [](const auto& row) { return row.second == 1; }))
    shares_.clear();
}

double Availability::share(Time end) const {
  Time time = end - step_;
  auto next = shares_.upper_bound(time);
  double share = next == shares_.begin() ? 1 : std::prev(next)->second;
  double sum = 0;
  for (; next != shares_.end() && next->first < end; ++next) {
    sum += std::exchange(share, next->second) * to_hours(next->first - time);
    time = next->first;
  }
  return time == end - step_ ? share : (sum + share * to_hours(end - time)) / to_hours(step_);
}

double Availability::whole(double reading, Time end) const {
  const double running = share(end);
  if (running == 1) return reading;
  // More than the plan allows shows that it was not kept to.
  return running >= 0.1 && reading <= 1.1 * running ? reading / running : kMissing;
}

}  // namespace pampero::history
