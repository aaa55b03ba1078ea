#include "chain/agenda.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"
#include "history/history.h"
#include "history/meter.h"
#include "history/runs.h"
#include "pampero/v1/chain.pb.h"
#include "pampero/v1/solar_models.pb.h"
#include "pampero/v1/wind.pb.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"

namespace pampero::chain {
namespace {

using config::SiteKind;
using std::chrono::days;

constexpr std::uint32_t kAgendaFormat = 1;
/// An input stamped further ahead of the clock is a mistake, and would hold back all real ones.
constexpr Duration kMostAhead = days{1};
/// After a long stop, no more than this is made up for.
constexpr Duration kLongestCatchUp = days{7};
constexpr int kMostStepsCaughtUp = 400;

std::string beginning_key(const config::Site& site) { return store::key({"begun", site.id}); }

/// Something that may call for a forecast.
struct Event {
  /// Those of one instant are taken in this order.
  enum class Kind : std::uint8_t { kRow, kRun, kTick };

  Time known;
  Kind kind;
  Time stamp;
  std::string model;
  std::uint64_t digest = 0;

  auto operator<=>(const Event&) const = default;
};

Event event_of(const history::StoredRun& run) {
  return {run.known_time, Event::Kind::kRun, run.issue_time, run.message.model(), run.digest};
}

/// One site's agenda while one message is handled.
class SiteAgenda {
 public:
  SiteAgenda(store::Transaction& store, const config::Site& site, v1::Variable variable)
      : store_(store),
        site_(site),
        key_(store::key({"agenda", site.id, service::variable_name(variable)})),
        delay_(site.measurements ? site.measurements->delay : Duration{0}),
        state_(service::load<v1::Agenda>(store, key_).value_or(v1::Agenda())) {
    if (state_.format_version() == 0) start(variable);
  }

  [[nodiscard]] Event row_event(Time stamp) const {
    return {stamp + delay_, Event::Kind::kRow, stamp};
  }

  std::vector<Occasion> after(const Event& event, Time now) {
    std::vector<Event> events = recorded_until(std::min(event.known, now));
    events.push_back(event);
    std::ranges::sort(events);
    const std::string before = state_.SerializeAsString();
    for (const Event& each : events) {
      if (each.kind == Event::Kind::kRow) on_row(each);
      if (each.kind == Event::Kind::kRun) on_run(each);
      if (each.kind == Event::Kind::kTick) on_tick(each.known);
    }
    if (state_.SerializeAsString() != before) service::save(store_, key_, state_);
    return std::move(due_);
  }

  std::vector<Occasion> again(Time known) {
    if (last_issue() == kDistantPast) return {};
    add(last_issue(), known, from_seconds(state_.origin()));
    service::save(store_, key_, state_);
    return std::move(due_);
  }

 private:
  [[nodiscard]] Time last_issue() const { return from_seconds(state_.issue_time()); }
  [[nodiscard]] bool is_farm() const { return site_.kind == SiteKind::kWind; }

  /// From where the first release had come, if it ran on this store.
  void start(v1::Variable variable) {
    Time issued = kDistantPast;
    if (const auto farm =
            service::load<v1::WindState>(store_, store::key({"wind", site_.id, "state"}))) {
      issued = service::from_proto(farm->issue_time());
      state_.add_runs()->set_issue_time(to_seconds(issued) + 1);
    } else if (const auto progress = service::load<v1::SiteProgress>(
                   store_, store::key({"progress", site_.id, service::variable_name(variable)}))) {
      issued = service::from_proto(progress->last_run());
    }
    state_.set_format_version(kAgendaFormat);
    state_.set_last_tick(to_seconds(kDistantPast));
    for (const auto set : {&v1::Agenda::set_last_row, &v1::Agenda::set_issue_time,
                           &v1::Agenda::set_known_time, &v1::Agenda::set_origin}) {
      (state_.*set)(to_seconds(issued));
    }
  }

  [[nodiscard]] v1::Agenda::Run* mark_of(const std::string& model) {
    const auto found = std::ranges::find(*state_.mutable_runs(), model, &v1::Agenda::Run::model);
    return found == state_.mutable_runs()->end() ? nullptr : &*found;
  }

  /// What came from the site's files up to then, and has had no forecast.
  [[nodiscard]] std::vector<Event> recorded_until(Time known) {
    std::vector<Event> events;
    const auto begun = beginning_of(store_, site_);
    if (!begun) return events;
    const Time from = std::max(
        *begun, known - std::min<Duration>(kLongestCatchUp, kMostStepsCaughtUp * site_.step));
    const bool rows_are_sent = site_.measurements && site_.measurements->path.empty();
    if (site_.measurements && !rows_are_sent) {
      const Time first = std::max(from - delay_, from_seconds(state_.last_row() + 1));
      for (const Time stamp :
           history::read_measurements(store_, site_, first, known - delay_).time) {
        events.push_back(row_event(stamp));
      }
    }
    if (!site_.weather || site_.weather->live) return events;
    for (const auto& model : history::weather_models(store_, site_)) {
      const auto* mark = mark_of(model);
      const Time first = mark != nullptr ? from_seconds(mark->issue_time() + 1) : kDistantPast;
      for (const auto& run : history::read_runs(
               store_, site_, model, std::max(first, from - site_.weather->delay), known, known)) {
        if (run.known_time >= from) events.push_back(event_of(run));
      }
    }
    const Time first_tick =
        ceil_to(std::max(from, from_seconds(state_.last_tick() + 1)), site_.step);
    for (Time time = first_tick; time < known && !rows_are_sent; time += site_.step) {
      events.push_back({time, Event::Kind::kTick, time});
    }
    return events;
  }

  void on_row(const Event& row) {
    if (row.stamp <= from_seconds(state_.last_row())) return;
    state_.set_last_row(to_seconds(row.stamp));
    // A run's own forecast stands, unless it should have had this row.
    const bool was_lacking =
        row.stamp == last_issue() && row.known <= from_seconds(state_.known_time());
    if (row.stamp > last_issue() || was_lacking) add(row.stamp, row.known, row.stamp);
  }

  void on_run(const Event& run) {
    v1::Agenda::Run* mark = mark_of(run.model);
    if (mark == nullptr) {
      (mark = state_.add_runs())->set_model(run.model);
    } else if (run.stamp < from_seconds(mark->issue_time()) || run.digest == mark->digest()) {
      return;
    }
    mark->set_issue_time(to_seconds(run.stamp));
    mark->set_digest(run.digest);
    if (run.stamp >= last_issue()) {
      add(run.stamp, run.known, origin_at(run.stamp));
      return;
    }
    // Later forecasts are out. A site with a meter takes the run up at its next step.
    if (is_farm()) due_.push_back({&site_, {run.stamp, run.known}, origin_at(run.stamp)});
    if (!site_.measurements) add(last_issue(), run.known, from_seconds(state_.origin()));
  }

  void on_tick(Time time) {
    if (!site_.weather || time <= from_seconds(state_.last_tick())) return;
    state_.set_last_tick(to_seconds(time));
    const Time due = floor_to(time - delay_, site_.step);
    if (site_.measurements && due > last_issue()) {
      // Live, a row comes some time after its stamp, so one step's wait is not yet silence. Once
      // the last reading adds nothing, the runs' own forecasts are enough.
      const Duration silence =
          due - history::newest_row(store_, site_, time - delay_).value_or(kDistantPast);
      if (silence >= 2 * site_.step && silence < (is_farm() ? days{1} : days{7})) {
        add(due, time, origin_at(due));
      }
    }
    if (time - site_.weather->delay - site_.wind.weather_grace <= last_issue()) return;
    const auto runs = history::runs_in_use(store_, site_, {time, time});
    if (runs.empty() || !runs.front().missed || *runs.front().missed <= last_issue()) return;
    add(*runs.front().missed, time, origin_at(*runs.front().missed));
  }

  /// A plant's steps stay on the grid of its meter's stamps, which need not be on the hour.
  [[nodiscard]] Time origin_at(Time issue_time) const {
    const auto row = site_.measurements && !is_farm()
                         ? history::newest_row(store_, site_, issue_time)
                         : std::nullopt;
    const Duration offset = row ? *row - floor_to(*row, site_.step) : Duration{0};
    return floor_to(issue_time - offset, site_.step) + offset;
  }

  void add(Time issue_time, Time known, Time origin) {
    const history::Moment moment{issue_time, std::max(known, from_seconds(state_.known_time()))};
    if (due_.empty() || due_.back().moment != moment) due_.push_back({&site_, moment, origin});
    state_.set_issue_time(to_seconds(issue_time));
    state_.set_known_time(to_seconds(moment.known_time));
    state_.set_origin(to_seconds(origin));
  }

  store::Transaction& store_;
  const config::Site& site_;
  std::string key_;
  Duration delay_;
  v1::Agenda state_;
  std::vector<Occasion> due_;
};

/// The end of the newest whole step in a message.
std::optional<Time> newest_step(const config::Site& site, const v1::Measurements& rows, Time now) {
  Time newest = kDistantPast;
  for (const auto& row : rows.rows()) {
    const Time time = service::from_proto(row.time());
    if (time <= now + kMostAhead) newest = std::max(newest, time);
  }
  if (newest == kDistantPast) return std::nullopt;
  // A plant's rows at its own step keep their stamps, which in a half-hour zone are off the hour.
  const Duration interval = service::from_proto(rows.interval());
  const bool keeps =
      site.kind != SiteKind::kWind && (interval == site.step || interval.count() == 0);
  return keeps ? newest : floor_to(newest, site.step);
}

/// Nothing for a run that calls for no forecast.
std::optional<Event> record_run(service::Context& context, const config::Site& site,
                                const v1::WeatherRun& run) {
  const Time issue_time = service::from_proto(run.issue_time());
  if (site.kind == SiteKind::kWind && !site.weather) {
    throw InputError(fmt::format(
        "weather run of \"{}\": the farm takes no weather; give it `weather: live`", site.id));
  }
  if (issue_time > context.now() + kMostAhead) {
    throw InputError(fmt::format("weather run of \"{}\": its issue time, {}, is in the future",
                                 site.id, format_time(issue_time)));
  }
  history::record_weather(context.store(), site, run, context.now());
  if (!site.weather || run.times().empty()) return std::nullopt;
  return event_of(
      history::read_runs(context.store(), site, run.model(), issue_time, issue_time).at(0));
}

}  // namespace

std::vector<std::string> Agenda::topics() {
  return {topics::kMeasurements, topics::kWeather, topics::kTicks, topics::kRevisions};
}

std::vector<Occasion> Agenda::take(const bus::Message& message, service::Context& context) const {
  store::Transaction& store = context.store();
  if (message.topic == topics::kMeasurements) {
    const auto rows = service::decode<v1::Measurements>(message.payload);
    const config::Site& site = config_.site(rows.site());
    if (!chosen_(site)) return {};
    history::record_measurements(store, site, rows);
    const auto newest = newest_step(site, rows, context.now());
    if (!newest || !site.region.empty()) return {};
    SiteAgenda agenda(store, site, variable_);
    return agenda.after(agenda.row_event(*newest), context.now());
  }
  if (message.topic == topics::kWeather) {
    const auto run = service::decode<v1::WeatherRun>(message.payload);
    const config::Site& site = config_.site(run.site());
    const auto event = chosen_(site) ? record_run(context, site, run) : std::nullopt;
    if (!event || !site.region.empty()) return {};
    return SiteAgenda(store, site, variable_).after(*event, context.now());
  }
  const auto tick = service::decode<v1::Tick>(message.payload);
  const config::Site* site = config_.find_site(tick.subject());
  if (site == nullptr || !chosen_(*site) || !site->region.empty()) return {};
  const Time time = service::from_proto(tick.time());
  SiteAgenda agenda(store, *site, variable_);
  if (message.topic == topics::kRevisions) return agenda.again(std::min(time, context.now()));
  return agenda.after({time, Event::Kind::kTick, time}, context.now());
}

void note_beginning(store::Transaction& store, const config::Site& site, Time time) {
  if (!beginning_of(store, site))
    service::save(store, beginning_key(site), service::to_proto(time));
}

std::optional<Time> beginning_of(const store::Transaction& store, const config::Site& site) {
  const auto stamp = service::load<google::protobuf::Timestamp>(store, beginning_key(site));
  return stamp ? std::optional(service::from_proto(*stamp)) : std::nullopt;
}

bool has_power_meter_alone(const store::Transaction& store, const Occasion& occasion) {
  const config::Site& site = *occasion.site;
  if (site.kind != SiteKind::kPv || !site.region.empty() || site.weather) return false;
  const Time time = occasion.moment.issue_time;
  const Duration long_enough = std::max<Duration>(std::chrono::hours{3}, 3 * site.step);
  return !history::Meter(site, v1::VARIABLE_GHI)
              .reads(history::read_measurements(store, site, time - long_enough, time));
}

}  // namespace pampero::chain
