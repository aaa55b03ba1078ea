#include "services/portfolio/schedule.h"

#include <algorithm>
#include <ranges>

#include "pampero/v1/portfolio.pb.h"
#include "service/codec.h"

namespace pampero::portfolio_service {
namespace {

/// A slot stays open until members have reached this many later ones, or Ticks the second number.
constexpr std::size_t kOpenSlots = 48;
constexpr std::size_t kMostSlots = 500;

}  // namespace

Schedule::Schedule(const store::Transaction& store, const Group& group) : group_(group) {
  const auto stored = service::load<v1::PortfolioSchedule>(store, group.key("schedule"));
  if (!stored) return;
  for (const auto& slot : stored->slots()) {
    slots_[from_seconds(slot.time())] = {slot.due(), slot.stepping(), slot.weather_driven()};
  }
}

void Schedule::save(store::Transaction& store) const {
  v1::PortfolioSchedule stored;
  for (auto slot = slots_.lower_bound(oldest_open()); slot != slots_.end(); ++slot) {
    auto& added = *stored.add_slots();
    added.set_time(to_seconds(slot->first));
    added.set_due(slot->second.due);
    added.set_stepping(slot->second.stepping);
    added.set_weather_driven(slot->second.weather_driven);
  }
  service::save(store, group_.key("schedule"), stored);
}

Time Schedule::oldest_open() const {
  std::size_t all = 0;
  std::size_t reached = 0;
  for (const auto& [time, slot] : slots_ | std::views::reverse) {
    if (reached > 0 || slot.stepping + slot.weather_driven > 0) ++reached;
    if (++all == kMostSlots || reached == kOpenSlots) return time;
  }
  return kDistantPast;
}

std::vector<Time> Schedule::on_member(const config::Site& member, Time time, bool delayed,
                                      bool repeat) {
  const bool opens = time > newest_member_slot();
  for (auto later = slots_.lower_bound(time); later != slots_.end(); ++later) {
    later->second.due = true;
  }
  // A delayed run that comes early must not open a slot that lies ahead: it waits for the Tick.
  const bool waits = delayed && !slots_.contains(time);
  if (repeat || waits || time < oldest_open()) return {};

  Slot& slot = slots_[time];
  if (is_weather_driven(member)) {
    if (++slot.weather_driven != group_.weather_driven) return {};
    if (group_.stepping.empty()) return take_due(kDistantFuture);
    return is_ready(time) ? take_due(time) : std::vector<Time>();
  }
  ++slot.stepping;
  if (is_ready(time)) return take_due(time);
  return opens ? take_due(time - Duration{1}) : std::vector<Time>();
}

std::vector<Time> Schedule::on_tick(Time time) {
  const Time before = time - group_.portfolio.step;
  if (before >= oldest_open()) {
    // Members that step are usually a little behind the Tick, and will open its slot themselves.
    if (!group_.stepping.empty()) slots_.try_emplace(before);
    if (group_.stepping.empty() || newest_member_slot() < before) slots_.try_emplace(time);
  }
  return take_due(kDistantFuture);
}

std::size_t Schedule::awaited(Time time) const {
  std::size_t all = 0;
  std::size_t on_step = 0;
  for (const auto& [step, count] : group_.stepping) {
    all += count;
    if (floor_to(time, step) == time) on_step += count;
  }
  const std::size_t expected = on_step > 0 ? on_step : all;
  return expected - std::min(slots_.at(time).stepping, expected);
}

bool Schedule::is_ready(Time time) const {
  const std::size_t left = awaited(time);
  if (left == 0) return true;
  // Members that stayed away from the slot before are not waited for.
  const auto slot = slots_.find(time);
  if (slot == slots_.begin()) return false;
  const auto& [earlier_time, earlier] = *std::prev(slot);
  return slot->second.stepping > 0 && earlier.stepping > 0 && left == awaited(earlier_time);
}

Time Schedule::newest_member_slot() const {
  for (const auto& [time, slot] : slots_ | std::views::reverse) {
    if (slot.stepping > 0) return time;
  }
  return kDistantPast;
}

std::vector<Time> Schedule::take_due(Time until) {
  std::vector<Time> times;
  for (auto& [time, slot] : slots_) {
    if (time <= until && std::exchange(slot.due, false)) times.push_back(time);
  }
  return times;
}

}  // namespace pampero::portfolio_service
