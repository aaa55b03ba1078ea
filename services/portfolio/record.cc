#include "services/portfolio/record.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/random.h"
#include "history/history.h"
#include "history/screening.h"
#include "models/calibrator_state.h"
#include "pampero/v1/inputs.pb.h"
#include "portfolio/sum.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::portfolio_service {
namespace {

using std::chrono::days;

constexpr Duration kRecordKept = days{30};
constexpr Duration kSettling = std::chrono::hours{6};
/// The spread that the members give counts for as much as this many days of errors.
constexpr double kPriorDays = 3;
/// Trouble may have begun this long before it was noticed.
constexpr Duration kUnnoticed = days{3};
/// Each Tick looks this far back for late and corrected readings; the first of a day, further.
constexpr int kStepsRevisited = 6;
constexpr Duration kDailyRevisit = days{3};

/// For the steps in [from, to] in which every member's readings can be believed.
std::map<Time, double> summed_power(const store::Transaction& store, const Group& group, Time from,
                                    Time to) {
  const Duration step = group.portfolio.step;
  std::map<Time, double> sums;
  for (Time time = ceil_to(from, step); time <= to; time += step) sums[time] = 0;
  for (const config::Site* member : group.members) {
    if (sums.empty()) break;
    const Table table = history::read_measurements(
        store, *member, sums.begin()->first - step - history::reach_of_screening(*member),
        sums.rbegin()->first + member->step - Duration{1});
    const auto flags = history::screen(*member, table, "power");
    std::map<Time, double> with_member;
    for (const auto& [end, first, weights] : portfolio::overlaps(table.time, member->step, step)) {
      if (!sums.contains(end)) continue;
      double sum = sums[end];
      for (std::size_t i = 0; i < weights.size(); ++i) {
        sum += history::is_believed(flags[first + i]) ? weights[i] * table.at("power", first + i)
                                                      : kMissing;
      }
      if (!is_missing(sum)) with_member[end] = sum;
    }
    sums = std::move(with_member);
  }
  return sums;
}

/// Totals that are closer than this say much the same.
Duration spacing_of(const Group& group) {
  return std::max<Duration>(group.portfolio.step, std::chrono::hours{1});
}

/// One step of each band of leads, by chance.
Expected one_of_each_band(const Group& group, Time issue_time, const Expected& expected) {
  std::map<std::uint32_t, Expected> bands;
  for (const auto& one : expected) {
    bands[blend::Calibrator::band_of({one.first, group.portfolio.step, one.first - issue_time})]
        .push_back(one);
  }
  Random random(static_cast<std::uint64_t>(to_seconds(issue_time)));
  Expected chosen;
  for (const auto& [band, steps] : bands) chosen.push_back(steps[random.index(steps.size())]);
  return chosen;
}

Expected restore_expected(const v1::PortfolioExpectation& stored) {
  const int count = stored.valid_times_size();
  models::check_stored_model(stored.means_size() == count &&
                             (stored.deviations_size() == count ||
                              stored.quantiles_size() == count * std::ssize(kLevels)));
  Expected expected;
  for (int i = 0; i < count; ++i) {
    Distribution power{0, level_scores()};
    if (stored.quantiles().empty()) {
      power = power.times(stored.deviations(i)).shifted(stored.means(i));
    } else {
      std::copy_n(stored.quantiles().begin() + i * std::ssize(kLevels), kLevels.size(),
                  power.quantiles.begin());
    }
    if (power.width() > 0) expected.emplace_back(from_seconds(stored.valid_times(i)), power);
  }
  return expected;
}

void learn_record(const store::Transaction& store, const Group& group, Time until,
                  blend::Calibrator& calibrator) {
  const auto entries =
      store.range(group.key("expected"), {.from = until - kRecordKept, .to = until});
  if (entries.empty()) return;
  const auto measured = summed_power(store, group, entries.front().time, until);
  std::multimap<Time, blend::Calibrator::Trial> trials;
  for (const auto& entry : entries) {
    const auto stored = service::decode<v1::PortfolioExpectation>(entry.value);
    if (stored.in_trouble()) {
      // What the members' own outages made of the errors says nothing of the spread.
      trials.erase(trials.lower_bound(entry.time - kUnnoticed), trials.end());
      continue;
    }
    const auto expected = restore_expected(stored);
    for (const auto& [time, power] : one_of_each_band(group, entry.time, expected)) {
      const blend::Calibrator::Target target{time, group.portfolio.step, time - entry.time};
      if (!measured.contains(time)) continue;
      trials.insert({time,
                     {time, target.span, blend::Calibrator::band_of(target),
                      to_hours(spacing_of(group)) / 24, power.quantiles}});
    }
  }
  for (const auto& [time, trial] : trials) {
    calibrator.learn(trial, std::clamp(measured.at(time), 0.0, group.capacity_mw));
  }
}

}  // namespace

void sum_measurements(service::Context& context, const Group& group, Time until) {
  store::Transaction& store = context.store();
  const Duration step = group.portfolio.step;
  const Time to = floor_to(until, step);
  const Time from = to - (floor_to(to, days{1}) == to ? kDailyRevisit : kStepsRevisited * step);
  const std::string series = group.key("measured");
  const auto known = store.range(series, {.from = from, .to = to});
  v1::Measurements news;
  for (const auto& [time, power] : summed_power(store, group, from, to)) {
    v1::Measurement row;
    row.set_power(power);
    store::Entry entry{time, row.SerializeAsString()};
    if (std::ranges::find(known, entry) != known.end()) continue;
    store.append(series, time, std::move(entry.value));
    *row.mutable_time() = service::to_proto(time);
    *news.add_rows() = row;
  }
  if (news.rows().empty()) return;
  store.drop_before(series, to - kRecordKept - kDailyRevisit);
  news.set_site(group.portfolio.id);
  *news.mutable_interval() = service::to_proto(step);
  context.publish(topics::kEstimates, group.portfolio.id, news);
}

void record_expectation(store::Transaction& store, const Group& group, Time issue_time,
                        const Expected& expected, bool in_trouble) {
  if (floor_to(issue_time, spacing_of(group)) != issue_time || !group.is_metered) return;
  v1::PortfolioExpectation stored;
  stored.set_in_trouble(in_trouble);
  for (const auto& [time, power] : one_of_each_band(group, issue_time, expected)) {
    stored.add_valid_times(to_seconds(time));
    stored.add_means(power.mean);
    stored.mutable_quantiles()->Add(power.quantiles.begin(), power.quantiles.end());
  }
  store.append(group.key("expected"), issue_time, stored.SerializeAsString());
  store.drop_before(group.key("expected"), issue_time - kRecordKept - kDailyRevisit);
  // A total that is made again, hours late, changes what the days after it have learned.
  for (const auto& day : store.range(group.key("calibrator"), {.from = issue_time + kSettling})) {
    store.erase(group.key("calibrator"), day.time);
  }
}

blend::Calibrator calibrator_at(store::Transaction& store, const Group& group, Time issue_time) {
  blend::Calibrator calibrator(kPriorDays, 24);
  if (!group.is_metered) return calibrator;
  const Time day = floor_to(issue_time, days{1});
  const std::string series = group.key("calibrator");
  if (const auto bytes = store.at(series, day)) {
    models::restore(service::decode<v1::CalibratorState>(*bytes), calibrator);
    return calibrator;
  }
  Duration delay{0};
  for (const config::Site* member : group.members)
    delay = std::max(delay, member->measurements->delay);
  learn_record(store, group, day - kSettling - delay, calibrator);
  store.append(series, day, models::to_proto(calibrator).SerializeAsString());
  store.drop_before(series, day - kDailyRevisit);
  return calibrator;
}

}  // namespace pampero::portfolio_service
