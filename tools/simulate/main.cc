#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include <fstream>

#include "core/error.h"
#include "tools/simulation/simulation.h"

namespace pampero::simulation {
namespace {

/// An option that `parse` reads from text, as times and durations are.
template <typename T>
void add_parsed(CLI::App& app, const std::string& name, T& value,
                std::optional<T> (*parse)(std::string_view), std::string (*format)(T),
                const std::string& help) {
  const auto read = [=, &value, example = format(value)](const std::string& text) {
    const auto parsed = parse(text);
    if (!parsed) throw InputError(fmt::format("{} {}: write it like {}", name, text, example));
    value = *parsed;
  };
  app.add_option_function<std::string>(name, read, help)->default_str(format(value));
}

void add_scan_options(CLI::App& app, Simulation& simulation) {
  ScanOptions& scan = simulation.scan;
  app.option_defaults()->group("Scans");
  add_parsed(app, "--start", simulation.start, parse_time, format_time, "The first slot");
  app.add_option("--scans", simulation.scans, "How many")->check(CLI::Range(0, 100'000));
  add_parsed(app, "--every", simulation.every, parse_duration, format_duration, "Their spacing");
  CLI::Option* size =
      app.add_option("--size", scan.size, "Pixels a side")->check(CLI::Range(16, 21'696));
  app.add_flag_callback("--full-disk", [&] { scan.size = 0; }, "The whole Earth")->excludes(size);
  app.add_option("--satellite", scan.satellite, "GOES-16 to 19")->check(CLI::Range(16, 19));
  app.add_option("--band", scan.band, "Sets the pixel size and the name; the picture is the same")
      ->check(CLI::Range(1, 16));
  app.add_flag("!--l1b", scan.level2, "L1b radiances instead of L2 CMIP");
  app.add_option("--chunk-rows", scan.chunk_rows)->check(CLI::Range(1, 21'696));
  app.add_option("--chunk-columns", scan.chunk_columns)->check(CLI::Range(1, 21'696));
  app.add_flag("!--no-shuffle", scan.shuffle, "Deflate the chunks without shuffling them");
}

void add_scene_options(CLI::App& app, SceneOptions& scene) {
  app.option_defaults()->group("Weather");
  app.add_option("--seed", scene.seed, "Chooses the weather");
  app.add_option("--latitude", scene.centre.latitude, "Of the centre")
      ->check(CLI::Range(-65., 65.));
  app.add_option("--longitude", scene.centre.longitude)->check(CLI::Range(-180., 180.));
  app.add_option("--cover", scene.cover, "0 is cloudless, 1 overcast")->check(CLI::Range(0., 1.));
  app.add_option("--east-kmh", scene.east_kmh, "Cloud motion")->check(CLI::Range(-300., 300.));
  app.add_option("--north-kmh", scene.north_kmh)->check(CLI::Range(-300., 300.));
  app.add_option("--lifetime", scene.lifetime, "How many times longer a cloud keeps its shape")
      ->check(CLI::Range(0.01, 100.));
  app.add_option("--cloud-height-km", scene.cloud_height_km)->check(CLI::Range(0., 18.));
}

void add_site_options(CLI::App& app, Simulation& simulation) {
  app.option_defaults()->group("Sites");
  app.add_option("--plants", simulation.plants, "Made-up PV plants instead of Uruguay's twelve")
      ->check(CLI::Range(1, 1'000'000));
  app.add_flag("--across-disk", simulation.across_disk, "Spread them over the disk, as one region")
      ->needs("--full-disk", "--plants");
  app.add_flag("--meters", simulation.meters, "GHI and power readings at each PV plant");
  app.add_flag("--weather", simulation.weather, "A weather model's GHI at each PV plant");
  app.add_option("--wind-farms", simulation.wind_farms, "Each with readings and weather runs")
      ->check(CLI::Range(0, 10'000));
  add_parsed(app, "--history", simulation.history, parse_duration, format_duration,
             "How far before the first scan the tables begin");
}

void protect_own_configuration(const std::filesystem::path& file) {
  std::string first_line;
  if (std::getline(std::ifstream(file), first_line) && !first_line.contains("pampero-simulate")) {
    throw InputError(fmt::format("{}: not the simulator's; choose another --out", file.string()));
  }
}

int run(int argc, char** argv) {
  CLI::App app(
      "Writes simulated GOES ABI scans with moving, growing and fading cloud, and a pampero.yaml\n"
      "for them. The weather depends on place and time alone, so runs into one folder join up.",
      "pampero-simulate");
  app.footer(
      "Example: pampero-simulate --out scene && pampero forecast scene/pampero.yaml --out out");
  app.option_defaults()->always_capture_default();
  Simulation simulation;
  std::string out;
  app.add_option("--out", out, "The folder to write into")->required();
  add_scan_options(app, simulation);
  add_scene_options(app, simulation.scene);
  add_site_options(app, simulation);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (simulation.every < std::chrono::minutes{1}) throw InputError("--every: give 1m or more");

  protect_own_configuration(std::filesystem::path(out) / "pampero.yaml");
  const std::filesystem::path configuration = write_configuration(simulation, out);
  write_scans(simulation, out);
  fmt::print("Wrote {} simulated scans and {}\n", simulation.scans, configuration.string());
  return 0;
}

}  // namespace
}  // namespace pampero::simulation

int main(int argc, char** argv) {
  try {
    return pampero::simulation::run(argc, argv);
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return dynamic_cast<const pampero::InputError*>(&error) != nullptr ? 2 : 1;
  }
}
