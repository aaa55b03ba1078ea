#include "services/portfolio/service.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "pampero/v1/inputs.pb.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/portfolio/member.h"
#include "services/portfolio/record.h"
#include "services/portfolio/schedule.h"
#include "services/portfolio/total.h"

namespace pampero::portfolio_service {
namespace {

/// The first slot in which a forecast counts: a total must not use a run before it can be known.
Time first_slot(const Group& group, const config::Site& member, const v1::Forecast& forecast) {
  const Time issue_time = service::from_proto(forecast.issue_time());
  if (!member.weather || !member.region.empty()) return issue_time;
  const Duration usual = member.measurements ? member.measurements->delay : member.weather->delay;
  const Time known =
      forecast.has_known_time() ? service::from_proto(forecast.known_time()) : issue_time + usual;
  if (member.measurements && known <= issue_time + usual) return issue_time;
  return std::max(issue_time, floor_to(std::min(known, issue_time + member.weather->delay),
                                       group.portfolio.step));
}

class PortfolioHandler final : public service::Handler {
 public:
  explicit PortfolioHandler(const config::Config& config) : config_(config) {
    for (const auto& portfolio : config.portfolios) {
      groups_.try_emplace(portfolio.id, config, portfolio);
      for (const auto& site : portfolio.sites) portfolios_of_[site].push_back(portfolio.id);
    }
  }

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kPowerForecasts, topics::kPortfolioMembers, topics::kTicks};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kTicks) {
      const auto tick = service::decode<v1::Tick>(message.payload);
      const auto group = groups_.find(tick.subject());
      if (group != groups_.end()) on_tick(context, group->second, service::from_proto(tick.time()));
      return;
    }
    const bool is_of_no_member = message.topic == topics::kPowerForecasts &&
                                 config_.find_site(message.key) != nullptr &&
                                 !portfolios_of_.contains(message.key);
    if (is_of_no_member) return;
    const auto forecast = service::decode<v1::Forecast>(message.payload);
    const auto found = portfolios_of_.find(forecast.site());
    if (found == portfolios_of_.end() || forecast.variable() != v1::VARIABLE_POWER) return;
    for (const auto& id : found->second) {
      if (message.topic == topics::kPowerForecasts) {
        context.publish(topics::kPortfolioMembers, id, forecast);
      } else if (id == message.key) {
        on_member(context, groups_.at(id), forecast);
      }
    }
  }

 private:
  void on_member(service::Context& context, const Group& group, const v1::Forecast& forecast) {
    store::Transaction& store = context.store();
    const config::Site& site = config_.site(forecast.site());
    const Time issue_time = service::from_proto(forecast.issue_time());
    if (issue_time > context.now() + std::chrono::days{1}) {
      throw InputError(fmt::format("forecast of \"{}\": its issue time, {}, is in the future",
                                   site.id, format_time(issue_time)));
    }
    const auto member = to_member(forecast, site, group.portfolio.step);
    const Time slot = first_slot(group, site, forecast);
    const std::string series = group.key("member", site.id);
    std::string bytes = member.SerializeAsString();
    const auto before = store.latest(series, slot);
    if (before &&
        (before->value == bytes ||
         service::decode<v1::PortfolioMember>(before->value).issue_time() > member.issue_time())) {
      return;
    }
    store.append(series, slot, std::move(bytes));

    Schedule schedule(store, group);
    publish_totals(
        context, group,
        schedule.on_member(site, slot, slot > issue_time, before && before->time == slot));
    schedule.save(store);
    if (const auto oldest_needed = store.latest(series, schedule.oldest_open())) {
      store.drop_before(series, oldest_needed->time);
    }
  }

  void on_tick(service::Context& context, const Group& group, Time time) {
    sum_measurements(context, group, time);
    Schedule schedule(context.store(), group);
    publish_totals(context, group, schedule.on_tick(time));
    schedule.save(context.store());
  }

  void publish_totals(service::Context& context, const Group& group, std::span<const Time> slots) {
    store::Transaction& store = context.store();
    for (const Time slot : slots) {
      std::vector<std::optional<v1::PortfolioMember>> members(group.members.size());
      for (std::size_t i = 0; i < members.size(); ++i) {
        if (const auto entry = store.latest(group.key("member", group.members[i]->id), slot)) {
          members[i] = service::decode<v1::PortfolioMember>(entry->value);
        }
      }
      if (std::ranges::none_of(members, [](const auto& one) { return one.has_value(); })) continue;
      blend::Calibrator calibrator = calibrator_at(store, group, slot);
      const Total total =
          make_total(group, {slot, context.now(), members, config_.quantiles, calibrator});
      record_expectation(store, group, slot, total.expected, total.in_trouble);
      context.publish(topics::kPortfolioForecasts, group.portfolio.id, total.forecast);
    }
  }

  const config::Config& config_;
  std::map<std::string, Group> groups_;
  std::map<std::string, std::vector<std::string>> portfolios_of_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<PortfolioHandler>(config);
}

}  // namespace pampero::portfolio_service
