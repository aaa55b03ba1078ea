#include <fmt/core.h>
#include <unistd.h>

#include <map>
#include <set>

#include "imagery/huge_pages.h"
#include "tools/bench_images/cases.h"
#include "tools/bench_recipe/recipe.h"
#include "tools/simulation/simulation.h"

namespace pampero::bench_images {
namespace {

constexpr auto kUsage =
    "Usage: bench-images [plants] [pixels] [full-disk] [long-backtest] [whole-disk]\n"
    "Times the forecast from simulated band 2 scans beside the plain recipe. With no argument it\n"
    "runs the first three, which takes five minutes and 3 GB of temporary files.\n"
    "long-backtest needs 15 GB of files, and whole-disk 6 GB of memory.\n";

/// Simulated scans in a temporary folder.
class Scans {
 public:
  Scans() = default;
  ~Scans() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  Scans(const Scans&) = delete;
  Scans& operator=(const Scans&) = delete;

  /// Returns the configuration. The scans stay as they were unless `new_scans`.
  std::filesystem::path simulate(const simulation::Simulation& scene, bool new_scans = true) const {
    if (new_scans) std::filesystem::remove_all(folder_);
    in_child([&] {
      if (new_scans) write_scans(scene, folder_);
      write_configuration(scene, folder_);
      return Measurement{};
    });
    return folder_ / "pampero.yaml";
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / fmt::format("pampero-bench-images-{}", getpid());
};

using Case = Measurement (*)(const std::filesystem::path&);

Measurement measure(Case run, const std::filesystem::path& configuration) {
  return in_child([&] { return run(configuration); });
}

Measurement print(std::string_view name, const Measurement& result) {
  fmt::print("{:<42}{:>8.3f}{:>8.3f}{:>9.0f}", name, result.total.wall, result.total.cpu,
             result.peak_mb);
  for (const double seconds : result.stage_wall) {
    if (seconds > 0) fmt::print("{:>11.3f}", seconds);
  }
  fmt::print("\n");
  return result;
}

Measurement report(std::string_view name, Case run, const std::filesystem::path& configuration) {
  return print(name, measure(run, configuration));
}

std::string growth(std::string_view work, const Measurement& large, const Measurement& base) {
  return fmt::format("{}: {:.1f} times the time, {:.1f} times the memory.\n", work,
                     large.total.wall / base.total.wall, large.peak_mb / base.peak_mb);
}

void run(const std::set<std::string>& cases) {
  fmt::print("{:<42}{:>8}{:>8}{:>9}", "one scan", "wall s", "CPU s", "peak MB");
  for (const char* stage : kStages) fmt::print("{:>11}", stage);
  fmt::print("\n");

  // Under the satellite at noon, where even the largest sector is all on the Earth and daylit.
  const simulation::Simulation scene{.scene = {.centre = {0, -75}},
                                     .scan = {.size = 4000},
                                     .start = parse_time("2025-11-15T16:00Z").value(),
                                     .scans = 10,
                                     .plants = 100};
  const Scans scans;
  const auto configuration = scans.simulate(scene);
  simulation::Simulation many = scene;
  many.plants = 10'000;
  // In turns, since a shared machine's speed changes from one minute to the next.
  std::map<std::string_view, std::vector<Measurement>> rounds;
  for (int round = 0; round < 3; ++round) {
    rounds["plain"].push_back(measure(run_plain_recipe_apart, scans.simulate(scene, false)));
    rounds["few"].push_back(measure(run_auto, configuration));
    rounds["helped"].push_back(measure(run_plain_recipe, configuration));
    rounds["blocks"].push_back(measure(run_block_matching, configuration));
    if (!cases.contains("plants")) continue;
    rounds["many"].push_back(measure(run_auto, scans.simulate(many, false)));
    rounds["backtest"].push_back(measure(run_backtest, configuration));
  }
  const auto plain = print("plain recipe, 4000 x 4000", median(rounds["plain"]));
  const auto helped = print("the same with tcmalloc, as auto has", median(rounds["helped"]));
  const auto base = print("auto, 4000 x 4000, 100 plants", median(rounds["few"]));
  print("block-matching, one field of 2000 x 2000", median(rounds["blocks"]));
  std::string summary = fmt::format(
      "Against the plain recipe, and in brackets against that with tcmalloc:\n"
      "100 plants are {:.1f} ({:.1f}) times as fast.\n",
      plain.total.wall / base.total.wall, helped.total.wall / base.total.wall);
  const auto share = [&](std::string_view work, const Measurement& one) {
    return fmt::format("{} {:.2f} ({:.2f}) of its time.\n", work, one.total.wall / plain.total.wall,
                       one.total.wall / helped.total.wall);
  };

  if (cases.contains("plants")) {
    const auto result = print("auto, 4000 x 4000, 10,000 plants", median(rounds["many"]));
    const auto backtest = print("their backtest, for each of 10 scans", median(rounds["backtest"]));
    summary += share("10,000 plants take", result) + share("Their backtest takes", backtest);
  }
  if (cases.contains("long-backtest")) {
    // From the 30th scan on, each one has a run to verify at every lead.
    simulation::Simulation day = scene;
    day.plants = 10'000;
    day.start -= std::chrono::hours{4};
    for (const int count : {32, 56}) {
      day.scans = count;
      report(fmt::format("backtest, 10,000 plants, each of {} scans", count), run_backtest,
             scans.simulate(day));
    }
  }
  if (cases.contains("pixels")) {
    // Fewer scans, since large ones are slow to simulate; and as few small ones to compare with.
    simulation::Simulation sized = scene;
    sized.scans = 5;
    const auto small =
        report("auto, 4000 x 4000, the first 5 scans", run_auto, scans.simulate(sized));
    sized.scan.size = 12'650;
    const auto large =
        report("auto, 12650 x 12650, the first 5 scans", run_auto, scans.simulate(sized));
    summary += growth("10 times the pixels", large, small);
  }
  if (cases.contains("full-disk")) {
    // Strips as wide as the disk are the worst case for a window.
    const simulation::Simulation disk{.scan = {.size = 0, .chunk_rows = 6, .chunk_columns = 21'696},
                                      .scans = 2};
    report("auto, Uruguay from a full disk, 12 plants", run_auto, scans.simulate(disk));
  }
  if (cases.contains("whole-disk")) {
    const simulation::Simulation disk{.scan = {.size = 0},
                                      .start = scene.start,
                                      .scans = 5,
                                      .plants = 100'000,
                                      .across_disk = true};
    const auto whole = scans.simulate(disk);
    report("auto, a whole disk, 100,000 plants", run_auto, whole);
    const auto result = in_child([&] { return weigh_stages(whole); });
    fmt::print("{:<67}", "  peak MB in each stage");
    for (const double megabytes : result.stage_peak_mb) fmt::print("{:>11.0f}", megabytes);
    fmt::print("\n");
  }
  fmt::print("\n{}", summary);
}

}  // namespace
}  // namespace pampero::bench_images

int main(int argc, char** argv) {
  const std::set<std::string> usual{"plants", "pixels", "full-disk"};
  std::set<std::string> all{"long-backtest", "whole-disk"};
  all.insert(usual.begin(), usual.end());
  const std::set<std::string> asked(argv + 1, argv + argc);
  if (!std::ranges::includes(all, asked)) {
    fmt::print(stderr, "{}", pampero::bench_images::kUsage);
    return 2;
  }
  pampero::imagery::use_huge_pages();
  try {
    pampero::bench_images::run(asked.empty() ? usual : asked);
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
  return 0;
}
