#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/error.h"
#include "imagery/shared_cores.h"
#include "tools/bench_nowcast/trial.h"
#include "tools/simulation/simulation.h"

namespace pampero::bench_nowcast {
namespace {

namespace fs = std::filesystem;
using Scans = std::vector<formats::Scan>;

constexpr auto kUsage =
    "Usage: bench-nowcast FOLDER | bench-nowcast --simulated [SCENE...]\n"
    "Shows how soon `auto` suits itself to the weather, from a fresh start. It is tried beside\n"
    "farneback-blend on crops of a folder's scans, which are 10 minutes apart and by daylight,\n"
    "with its defaults put wrong on purpose; or on simulated scenes of other weather.\n";

Scans read_folder(const fs::path& folder) {
  Scans scans;
  for (const auto& file : fs::directory_iterator(folder)) scans.push_back(formats::read_scan(file));
  std::ranges::sort(scans, {}, &formats::Scan::time);
  const auto gap = std::ranges::adjacent_find(scans, [](const auto& one, const auto& next) {
    return floor_to(next.time, kStep) != floor_to(one.time, kStep) + kStep;
  });
  if (scans.size() < 24 || gap != scans.end()) {
    throw InputError(folder.string() + ": it must hold 24 or more scans, one every 10 minutes");
  }
  return scans;
}

/// Of one start on some scans, or of several together.
struct Outcome {
  std::map<Duration, Errors> own;
  std::map<Duration, Errors> blend;

  void merge(const Outcome& other) {
    for (const auto& [lead, errors] : other.own) own[lead] += errors;
    for (const auto& [lead, errors] : other.blend) blend[lead] += errors;
  }

  void print(const std::string& name, nowcast::Misjudgement start) const {
    std::pair<double, Duration> worst{0, {}};
    double ratios = 0;
    Errors all;
    for (const auto& [lead, errors] : own) {
      const double ratio = std::sqrt(errors.squares / blend.at(lead).squares);
      worst = std::max(worst, {ratio, lead});
      ratios += ratio;
      all += errors;
    }
    fmt::print("{:<24}{:>7.2f}{:>7.2f}{:>12.3f}{:>12.3f}{:>9.0f}{:>10.1f}\n", name, start.pace,
               start.spread, ratios / static_cast<double>(own.size()), worst.first,
               to_minutes(worst.second), 100 * all.in_80_percent / all.pairs);
  }
};

/// Adds the outcome of each start to the one of `totals` in its place.
void compare(const std::string& name, std::span<const formats::Scan> scans,
             std::span<const nowcast::Misjudgement> starts, std::span<Outcome> totals) {
  const auto blend = try_method(scans, "farneback-blend");
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const Outcome outcome{try_method(scans, "auto", starts[i]), blend};
    outcome.print(name, starts[i]);
    totals[i].merge(outcome);
  }
}

void try_crops(const fs::path& folder) {
  constexpr double kWrong = 3;
  constexpr std::array<nowcast::Misjudgement, 5> kStarts{{{1, 1},
                                                          {kWrong, kWrong},
                                                          {kWrong, 1 / kWrong},
                                                          {1 / kWrong, kWrong},
                                                          {1 / kWrong, 1 / kWrong}}};
  const Scans whole = read_folder(folder);
  const cv::Size size = whole.front().reflectance.size();
  const cv::Size part = size * 3 / 5;
  std::array<Outcome, kStarts.size()> totals;
  Outcome later;
  for (const int corner : {0, 1, 2, 3}) {
    const cv::Rect crop(
        {corner % 2 * (size.width - part.width), corner / 2 * (size.height - part.height)}, part);
    Scans scans = whole;
    for (formats::Scan& scan : scans) {
      scan.grid = scan.grid.cropped(
          {.column = crop.x, .row = crop.y, .columns = crop.width, .rows = crop.height});
      scan.reflectance = scan.reflectance(crop).clone();
    }
    const std::string name = fmt::format("{}-{}", corner / 2 == 0 ? "north" : "south",
                                         corner % 2 == 0 ? "west" : "east");
    compare(name, scans, kStarts, totals);
    compare(name + ", later", std::span(scans).subspan(scans.size() / 3),
            std::span(kStarts).first(1), {&later, 1});
  }
  for (std::size_t i = 0; i < kStarts.size(); ++i) totals[i].print("all", kStarts[i]);
  later.print("all, later", {});
}

struct Weather {
  std::string name;
  double speed = 1;
  double lifetime = 1;
  bool is_winter = false;
};

void try_simulated(std::span<const std::string> chosen) {
  const std::vector<Weather> all{{"usual"},
                                 {"slow", 1 / 3.0},
                                 {"fast", 2},
                                 {"fleeting", 1, 1 / 3.0},
                                 {"lasting", 1, 3},
                                 {"slow-fleeting", 1 / 3.0, 1 / 3.0},
                                 {"slow-lasting", 1 / 3.0, 3},
                                 {"winter-slow", 1 / 6.0, 1, true}};
  for (const std::string& name : chosen) {
    if (std::ranges::count(all, name, &Weather::name) == 0) throw InputError("no scene is " + name);
  }
  const fs::path folder = fs::temp_directory_path() / fmt::format("pampero-nowcast-{}", getpid());
  Outcome total;
  std::uint64_t seed = 0;
  for (const auto& [name, speed, lifetime, is_winter] : all) {
    ++seed;
    if (!chosen.empty() && std::ranges::count(chosen, name) == 0) continue;
    const simulation::SceneOptions usual;
    simulation::write_scans(
        {.scene = {.seed = seed,
                   .centre = is_winter ? Location{-42, -65} : usual.centre,
                   .east_kmh = speed * usual.east_kmh,
                   .north_kmh = speed * usual.north_kmh,
                   .lifetime = lifetime},
         .scan = {.size = 1000},
         .start = parse_time(is_winter ? "2025-06-21T13:30Z" : "2025-11-15T13:00Z").value(),
         .scans = 37},
        folder);
    const Scans scans = read_folder(folder / "images");
    fs::remove_all(folder);
    compare(name, scans, std::array{nowcast::Misjudgement{}}, {&total, 1});
  }
  total.print("all", {});
}

}  // namespace
}  // namespace pampero::bench_nowcast

int main(int argc, char** argv) try {
  using namespace pampero::bench_nowcast;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const bool is_simulated = !words.empty() && words[0] == "--simulated";
  if (!is_simulated && (words.size() != 1 || words[0].starts_with('-'))) {
    fmt::print(stderr, "{}", kUsage);
    return 2;
  }
  pampero::imagery::share_cores_with_opencv();
  fmt::print("RMSE over farneback-blend's, of the runs after the first hour.\n");
  fmt::print("{:<24}{:>7}{:>7}{:>12}{:>12}{:>9}{:>10}\n", "scans", "pace", "spread", "mean ratio",
             "worst ratio", "at min", "% in 80%");
  is_simulated ? try_simulated(std::span(words).subspan(1)) : try_crops(words[0]);
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "error: {}\n", error.what());
  return 1;
}
