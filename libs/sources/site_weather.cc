#include "sources/site_weather.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "core/parallel.h"
#include "history/history.h"
#include "service/codec.h"
#include "sources/site_tables.h"
#include "sources/weather/run_plan.h"

namespace pampero::sources {
namespace {

/// Runs from two sources never share a name unless they say that they are of one model.
std::string name_of_model(const config::Weather& weather, const config::TableSource& file,
                          const std::string& in_file, bool is_among_several) {
  if (!file.model.empty()) {
    return is_among_several && !in_file.empty() ? file.model + ":" + in_file : file.model;
  }
  if (!in_file.empty() || (weather.files.size() == 1 && !weather.live && weather.fetched.empty())) {
    return in_file;
  }
  const auto last_part = [](const config::TableSource& source) {
    return (source.path / "").parent_path().filename().string();
  };
  std::string name = last_part(file);
  if (std::ranges::count(weather.files, name, last_part) == 1) return name;
  return fmt::format("{} {}", name, &file - weather.files.data() + 1);
}

void sort_by_issue_time(WeatherRuns& runs) {
  const auto issued = [](const v1::WeatherRun& run) { return run.issue_time().seconds(); };
  if (!std::ranges::is_sorted(runs, {}, issued)) std::ranges::stable_sort(runs, {}, issued);
}

/// Goes through a feed's plan for one command, and names what goes wrong.
class Gathering {
 public:
  Gathering(WeatherFeed& feed, const WeatherWanted& wanted) : feed_(feed), plan_(feed) {
    const Time present = std::chrono::floor<Duration>(std::chrono::system_clock::now());
    const Time from = std::min(wanted.from, present);
    known_by_ = std::min(wanted.to, present);
    const bool is_present = present - from < std::chrono::minutes{10};
    plan_.add_history(from);
    plan_.add_period(from, known_by_ - Duration{1});
    plan_.add_in_force(
        from, is_present ? std::optional(feed.provider().newest_start(present, {})) : std::nullopt);
    settled_before_ = present - std::chrono::days{2};
    is_one_time_ = wanted.from == wanted.to;
  }

  /// Returns the first problem, if there was one.
  std::optional<RunOutcome> gather(std::vector<WeatherRuns>& runs) {
    DownloadProgress progress = plan_.progress();
    // A run that is not whole waits for the one before, which may have to complete it.
    std::vector<RunPlan::Run> waiting;
    while (!plan_.empty()) {
      const RunPlan::Run& run = waiting.emplace_back(plan_.newest());
      plan_.drop(run.issue_time);
      if (!fetch(run, progress)) {
        plan_.fall_back(run);
        if (!plan_.empty()) continue;
      }
      for (const RunPlan::Run& ready : std::exchange(waiting, {})) {
        feed_.deliver(ready.issue_time, ready.takers, known_by_,
                      [&](const FeedSite& site, v1::WeatherRun message) {
                        runs[site.index].push_back(std::move(message));
                      });
      }
    }
    if (unnamed_ > 0) {
      spdlog::warn("{}: {} more run(s) are missing or not whole{}", feed_.source().name, unnamed_,
                   has_given_up() ? "; the same command goes on from here" : "");
    }
    return first_problem_;
  }

 private:
  static constexpr int kMostFailures = 3;
  static constexpr int kMostNamed = 3;

  [[nodiscard]] bool has_given_up() const { return failures_ >= kMostFailures; }

  /// Whether the run is whole.
  bool fetch(const RunPlan::Run& run, DownloadProgress& progress) {
    using enum RunOutcome::State;
    const bool is_vital = is_one_time_ && !run.relying.empty();
    if (has_given_up() || (!is_vital && feed_.cache().is_marked_absent(run.issue_time))) {
      const bool is_whole = feed_.parts_lacking(run.issue_time, run.takers) == 0;
      if (!is_whole) ++unnamed_;
      return is_whole;
    }
    const RunOutcome outcome = feed_.download(run.issue_time, run.takers, progress, {});
    failures_ = outcome.state == kFailed ? failures_ + 1 : 0;
    if (outcome.state == kRefused || outcome.pause > Duration{0}) failures_ = kMostFailures;
    if (outcome.state == kWhole) return true;
    if (outcome.state == kAbsent && !outcome.has_values && run.issue_time < settled_before_) {
      feed_.cache().mark_absent(run.issue_time);
    }
    if (outcome.state == kAbsent && run.is_early) return false;
    if (!first_problem_) first_problem_ = outcome;
    if (++named_ <= kMostNamed || has_given_up()) {
      spdlog::warn("{}", outcome.problem);
    } else {
      ++unnamed_;
    }
    return false;
  }

  WeatherFeed& feed_;
  RunPlan plan_;
  Time known_by_;
  /// A run from before this that is missing will not come any more.
  Time settled_before_;
  bool is_one_time_ = false;
  /// In a row.
  int failures_ = 0;
  int named_ = 0;
  int unnamed_ = 0;
  std::optional<RunOutcome> first_problem_;
};

bool has_other_inputs(const config::Site& site) {
  return site.measurements || !site.region.empty();
}

}  // namespace

WeatherRuns read_weather_file(const config::Site& site, const config::TableSource& file) {
  const auto models = read_table_sources(site, file, formats::TableKind::kWeather);
  WeatherRuns runs;
  for (const formats::PlainTable& plain : models) {
    const std::string model = name_of_model(*site.weather, file, plain.model, models.size() > 1);
    for (auto& run : history::to_weather_runs(site.id, plain.table)) {
      run.set_model(model);
      *run.mutable_known_time() =
          service::to_proto(service::from_proto(run.issue_time()) + file.delay);
      runs.push_back(std::move(run));
    }
  }
  sort_by_issue_time(runs);
  return runs;
}

WeatherRuns read_weather_files(const config::Site& site) {
  WeatherRuns runs;
  if (!site.weather) return runs;
  for (const config::TableSource& file : site.weather->files) {
    std::ranges::move(read_weather_file(site, file), std::back_inserter(runs));
  }
  sort_by_issue_time(runs);
  return runs;
}

std::vector<WeatherRuns> gather_weather(const config::Config& config, const WeatherWanted& wanted) {
  std::vector<WeatherRuns> runs(config.sites.size());
  parallel_for(runs.size(), [&](std::size_t i) { runs[i] = read_weather_files(config.sites[i]); });
  std::optional<RunOutcome> problem;
  if (wanted.from != kDistantFuture) {
    for (auto& feed : make_feeds(config)) {
      if (auto found = Gathering(*feed, wanted).gather(runs); !problem) problem = std::move(found);
      feed.reset();
    }
  }
  if (problem && std::ranges::all_of(runs, &WeatherRuns::empty) &&
      std::ranges::none_of(config.sites, has_other_inputs)) {
    const std::string text = "no weather could be fetched; " + problem->problem;
    if (problem->state == RunOutcome::State::kFailed) throw Unavailable(text);
    throw InputError(text);
  }
  for (WeatherRuns& of_site : runs) sort_by_issue_time(of_site);
  return runs;
}

}  // namespace pampero::sources
