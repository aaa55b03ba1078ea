#include "services/ingest/watch/weather_watch.h"

#include "history/history.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/watch/backlog.h"
#include "services/ingest/watch/file_change.h"
#include "sources/site_tables.h"
#include "sources/site_weather.h"

namespace pampero::ingest_service {
namespace {

class WeatherFileWatch final : public Watch {
 public:
  WeatherFileWatch(const config::Site& site, Duration keep_history, bool replay)
      : site_(site),
        replay_(replay),
        backlog_(store::key({"ingest", "announced", "weather", site.id}), keep_history) {}

  bool look(Announcement& announcement, Time now) override {
    if (!change_.is_due(sources::fingerprint(site_.weather->files.front()))) return false;
    std::deque<Backlog::Item> runs;
    for (const auto& run : sources::read_weather_files(site_)) {
      runs.push_back({service::from_proto(run.issue_time()),
                      service::from_proto(replay_ ? run.known_time() : run.issue_time()),
                      run.SerializeAsString()});
    }
    backlog_.replace(std::move(runs), announcement.marks(), now);
    return true;
  }

  void release(Announcement& announcement, Time now) override {
    const auto [due, first] = backlog_.take_due(announcement.marks(), now);
    for (const Backlog::Item& run : due) {
      history::record_weather(announcement.history(), site_,
                              service::decode<v1::WeatherRun>(run.payload), now);
      if (first && &run != &due.back()) continue;
      announcement.publish(topics::kWeather, site_.id, run.payload,
                           std::to_string(change_.edition()));
    }
  }

 private:
  const config::Site& site_;
  bool replay_;
  FileChange change_;
  Backlog backlog_;
};

}  // namespace

std::vector<std::unique_ptr<Watch>> watch_weather(const config::Config& config, bool replay) {
  std::vector<std::unique_ptr<Watch>> watches;
  for (const config::Site& site : config.sites) {
    if (!site.weather || site.weather->files.empty()) continue;
    watches.push_back(std::make_unique<WeatherFileWatch>(site, config.serve.keep_history, replay));
  }
  return watches;
}

}  // namespace pampero::ingest_service
