#include "services/ingest/watch/recorder.h"

#include "history/availability.h"
#include "history/history.h"
#include "service/codec.h"
#include "service/ticks.h"
#include "service/topics.h"

namespace pampero::ingest_service {
namespace {

std::string newest_key(const std::string& topic, const std::string& site) {
  return store::key({"ingest", "newest", topic, site});
}

std::optional<Time> stamp_in(const std::optional<store::Blob>& blob) {
  return blob ? parse_time(blob->bytes()) : std::nullopt;
}

class Recorder final : public service::Handler {
 public:
  explicit Recorder(const config::Config& config) : config_(&config) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kMeasurements, topics::kWeather, topics::kAvailability};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    auto& store = context.store();
    if (message.topic == topics::kAvailability) {
      const auto plan = service::decode<v1::Availability>(message.payload);
      history::record_availability(store, config_->site(plan.site()), plan);
      context.publish(topics::kRevisions, plan.site(),
                      service::make_tick(plan.site(), context.now()));
      return;
    }
    if (message.topic == topics::kWeather) {
      const auto run = service::decode<v1::WeatherRun>(message.payload);
      const config::Site& site = config_->site(run.site());
      history::record_weather(store, site, run, context.now());
      note(store, message.topic, site, service::from_proto(run.issue_time()));
      return;
    }
    const auto measurements = service::decode<v1::Measurements>(message.payload);
    const config::Site& site = config_->site(measurements.site());
    history::record_measurements(store, site, measurements);
    const Table table = history::to_table(measurements);
    if (!table.empty()) note(store, message.topic, site, table.time.back());
  }

 private:
  /// History is counted back from the site's newest input, not from the clock, so that files of a
  /// past year are not thrown away.
  void note(store::Transaction& store, const std::string& topic, const config::Site& site,
            Time stamp) const {
    const auto key = newest_key(topic, site.id);
    const Time newest = stamp_in(store.get(key)).value_or(kDistantPast);
    if (stamp <= newest) return;
    store.put(key, store::Blob(format_time(stamp)));
    if (floor_to(stamp, std::chrono::days{1}) > newest) {
      history::drop_history_before(store, site, stamp - config_->serve.keep_history);
    }
  }

  const config::Config* config_;
};

}  // namespace

std::unique_ptr<service::Handler> make_recorder(const config::Config& config) {
  return std::make_unique<Recorder>(config);
}

std::vector<std::optional<Time>> newest_inputs(store::Store& store, const std::string& topic,
                                               std::span<const std::string> sites) {
  std::vector<std::string> keys;
  for (const auto& site : sites) keys.push_back(newest_key(topic, site));
  std::vector<std::optional<Time>> stamps;
  for (const auto& blob : store.get_many(keys)) stamps.push_back(stamp_in(blob));
  return stamps;
}

}  // namespace pampero::ingest_service
