#include "services/portfolio/record.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "history/history.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::portfolio_service {
namespace {

using std::chrono::days;

constexpr Duration kRecordKept = days{30};
constexpr Duration kSettling = std::chrono::hours{6};
/// The first guess of the deviation counts for as much as this many days of errors.
constexpr double kPriorDays = 3;
/// Each Tick looks this far back for late and corrected readings; the first of a day, further.
constexpr int kStepsRevisited = 6;
constexpr Duration kDailyRevisit = days{3};

std::map<Time, double> summed_power(const store::Transaction& store, const Group& group, Time from,
                                    Time to) {
  const Duration step = group.portfolio.step;
  std::map<Time, double> sums;
  for (Time time = from; time <= to; time += step) sums[time] = 0;
  for (const config::Site* member : group.members) {
    if (sums.empty()) break;
    const Table table = history::read_measurements(
        store, *member, sums.begin()->first - step + member->step, sums.rbegin()->first);
    for (auto& [end, sum] : sums) {
      for (Time time = end; time > end - step; time -= member->step) {
        const auto row = table.find(time);
        sum += (row ? table.at("power", *row) : kMissing) / (step / member->step);
      }
    }
    std::erase_if(sums, [](const auto& entry) { return is_missing(entry.second); });
  }
  return sums;
}

ByLead learn_factors(const store::Transaction& store, const Group& group, Time until) {
  const store::Range range{.from = until - kRecordKept, .to = until};
  std::map<Time, double> measured;
  for (const auto& entry : store.range(group.key("measured"), range)) {
    measured[entry.time] = service::decode<v1::Measurement>(entry.value).power();
  }
  ByLead errors{};
  ByLead variances{};
  std::array<std::set<Time>, kLeadClasses> verified;
  for (const auto& entry : store.range(group.key("expected"), range)) {
    const auto expected = service::decode<v1::PortfolioExpectation>(entry.value);
    for (int i = 0; i < expected.valid_times_size(); ++i) {
      const auto came = measured.find(from_seconds(expected.valid_times(i)));
      if (came == measured.end()) continue;
      const std::size_t lead = lead_class(came->first - entry.time);
      errors[lead] += std::pow(came->second - expected.means(i), 2);
      variances[lead] += std::pow(expected.deviations(i), 2);
      verified[lead].insert(came->first);
    }
  }
  ByLead factors{1, 1, 1};
  for (std::size_t lead = 0; lead < kLeadClasses; ++lead) {
    if (variances[lead] <= 0) continue;
    const double seen_days = verified[lead].size() * to_hours(group.portfolio.step) / 24;
    factors[lead] = std::sqrt(
        std::lerp(1.0, errors[lead] / variances[lead], seen_days / (seen_days + kPriorDays)));
  }
  return factors;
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
                        const v1::PortfolioExpectation& expectation) {
  // Totals less than half an hour apart say much the same.
  if (floor_to(issue_time, std::chrono::minutes{30}) != issue_time) return;
  store.append(group.key("expected"), issue_time, expectation.SerializeAsString());
  store.drop_before(group.key("expected"), issue_time - kRecordKept - kDailyRevisit);
}

ByLead deviation_factors(store::Transaction& store, const Group& group, Time issue_time) {
  const Time day = floor_to(issue_time, days{1});
  const std::string series = group.key("factors");
  ByLead factors{1, 1, 1};
  if (const auto bytes = store.at(series, day)) {
    const auto stored = service::decode<v1::PortfolioFactors>(*bytes);
    std::copy_n(stored.factors().begin(),
                std::min<std::size_t>(stored.factors_size(), kLeadClasses), factors.begin());
    return factors;
  }
  factors = learn_factors(store, group, day - kSettling);
  v1::PortfolioFactors stored;
  stored.mutable_factors()->Assign(factors.begin(), factors.end());
  store.append(series, day, stored.SerializeAsString());
  store.drop_before(series, day - kRecordKept);
  return factors;
}

}  // namespace pampero::portfolio_service
