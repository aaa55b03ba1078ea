#include "services/ingest/watch/weather_watch.h"

#include <map>

#include "history/history.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/watch/backlog.h"
#include "services/ingest/watch/file_change.h"
#include "sources/site_tables.h"
#include "sources/site_weather.h"

namespace pampero::ingest_service {
namespace {

/// Follows one of a site's files or folders.
class WeatherFileWatch final : public Watch {
 public:
  WeatherFileWatch(const config::Site& site, std::size_t file, Duration keep_history, bool replay)
      : site_(site), file_(file), keep_history_(keep_history), replay_(replay) {}

  bool look(Announcement& announcement, Time now) override {
    const config::TableSource& source = site_.weather->files[file_];
    if (!change_.is_due(sources::fingerprint(source))) return false;
    std::map<std::string, std::deque<Backlog::Item>> by_model;
    for (const auto& [model, backlog] : backlogs_) by_model[model];
    for (const auto& run : sources::read_weather_file(site_, source)) {
      // The first release's marks are of runs with no known_time, and must still hold.
      v1::WeatherRun content = run;
      content.clear_known_time();
      by_model[run.model()].push_back(
          {service::from_proto(run.issue_time()),
           service::from_proto(replay_ ? run.known_time() : run.issue_time()),
           run.SerializeAsString(), content.SerializeAsString()});
    }
    for (auto& [model, runs] : by_model) {
      backlogs_.try_emplace(model, marks_series(model), keep_history_)
          .first->second.replace(std::move(runs), announcement.marks(), now);
    }
    return true;
  }

  void release(Announcement& announcement, Time now) override {
    for (auto& [model, backlog] : backlogs_) {
      const auto [due, first] = backlog.take_due(announcement.marks(), now);
      for (const Backlog::Item& run : due) {
        history::record_weather(announcement.history(), site_,
                                service::decode<v1::WeatherRun>(run.payload), now);
        if (first && &run != &due.back()) continue;
        announcement.publish(topics::kWeather, site_.id, run.payload,
                             std::to_string(change_.edition()));
      }
    }
  }

 private:
  /// Marks are by issue time, which two models may share.
  [[nodiscard]] std::string marks_series(const std::string& model) const {
    if (file_ == 0 && model.empty())
      return store::key({"ingest", "announced", "weather", site_.id});
    return store::key({"ingest", "announced", "weather", site_.id, std::to_string(file_), model});
  }

  const config::Site& site_;
  std::size_t file_;
  Duration keep_history_;
  bool replay_;
  FileChange change_;
  std::map<std::string, Backlog> backlogs_;
};

}  // namespace

std::vector<std::unique_ptr<Watch>> watch_weather(const config::Config& config, bool replay) {
  std::vector<std::unique_ptr<Watch>> watches;
  for (const config::Site& site : config.sites) {
    for (std::size_t file = 0; site.weather && file < site.weather->files.size(); ++file) {
      watches.push_back(
          std::make_unique<WeatherFileWatch>(site, file, config.serve.keep_history, replay));
    }
  }
  return watches;
}

}  // namespace pampero::ingest_service
