#include "tools/simulation/simulation.h"

#include <fmt/format.h>

#include <numeric>

#include "formats/output/output_file.h"
#include "tools/simulation/abi_file.h"
#include "tools/simulation/truth.h"

namespace pampero::simulation {
namespace {

constexpr Duration kRegionStep = std::chrono::minutes{10};
constexpr imagery::Bounds kUruguay{.south = -35, .north = -30, .west = -58.5, .east = -53};

imagery::Bounds around(double longitude, double reach) {
  return {-reach, reach, longitude - reach, longitude + reach};
}

/// Around the centre, and well inside the image.
imagery::Bounds bounds_for_sites(const Simulation& simulation) {
  const Location& centre = simulation.scene.centre;
  const imagery::Grid grid = AbiScan(simulation.scan, centre, simulation.start).grid;
  if (simulation.across_disk) return around(grid.projection.longitude, 55);
  const double side_km = simulation.scan.size == 0 ? 800 : grid.nadir_pixel_km() * grid.columns;
  const double reach = std::min(0.3 * side_km / 111, 12.0);
  return {centre.latitude - reach, centre.latitude + reach, centre.longitude - reach,
          centre.longitude + reach};
}

std::string region_yaml(const Simulation& simulation) {
  std::string yaml =
      fmt::format("regions:\n- id: simulated\n  images: images\n  step: {}\n  horizon: 4h\n",
                  format_duration(kRegionStep));
  if (simulation.scan.size == 0) {
    imagery::Bounds bounds = simulation.plants ? bounds_for_sites(simulation) : kUruguay;
    if (simulation.across_disk) bounds = around(std::midpoint(bounds.west, bounds.east), 81);
    yaml += fmt::format("  bounds: {{south: {:.1f}, north: {:.1f}, west: {:.1f}, east: {:.1f}}}\n",
                        bounds.south, bounds.north, std::remainder(bounds.west, 360),
                        std::remainder(bounds.east, 360));
  }
  return yaml;
}

std::string site_yaml(const Site& site, std::string_view kind) {
  return fmt::format(
      "- id: {}\n  kind: {}\n  latitude: {:.4f}\n  longitude: {:.4f}\n  capacity_mw: {}\n", site.id,
      kind, site.location.latitude, site.location.longitude, site.capacity_mw);
}

/// Writes a site's table, and returns the line that names it.
std::string add_table(const std::filesystem::path& folder, const Site& site, std::string_view key,
                      const std::string& table) {
  std::string name = fmt::format("tables/{}-{}.csv", site.id, key);
  std::ranges::replace(name, ' ', '-');
  formats::write_file(folder / name, table);
  return fmt::format("  {}: {}\n", key, name);
}

/// YAML is slow to read, and takes a kilobyte of memory for each value.
bool wants_table_of_sites(const Simulation& simulation) {
  constexpr int kMostListed = 10'000;
  return simulation.plants > kMostListed && !simulation.meters && !simulation.weather &&
         simulation.wind_farms == 0;
}

std::string table_of(std::span<const Site> plants) {
  std::string table = "id,kind,latitude,longitude,capacity_mw,tilt_deg,region\n";
  for (const Site& plant : plants) {
    table += fmt::format("{},pv,{:.4f},{:.4f},{},{},simulated\n", plant.id, plant.location.latitude,
                         plant.location.longitude, plant.capacity_mw, kPanelTiltDeg);
  }
  return table;
}

}  // namespace

void write_scans(const Simulation& simulation, const std::filesystem::path& folder) {
  const Scene scene(simulation.scene);
  for (int i = 0; i < simulation.scans; ++i) {
    const Time slot = simulation.start + i * simulation.every;
    write_abi_file(scene, {simulation.scan, simulation.scene.centre, slot}, folder / "images");
  }
}

std::filesystem::path write_configuration(const Simulation& simulation,
                                          const std::filesystem::path& folder) {
  const Scene scene(simulation.scene);
  const imagery::Bounds bounds = bounds_for_sites(simulation);
  const Period period{simulation.start - simulation.history,
                      simulation.start + std::max(simulation.scans - 1, 0) * simulation.every};
  std::string yaml =
      "# Made by pampero-simulate. Every scan, reading and weather run is simulated.\n";
  yaml += region_yaml(simulation);
  if (wants_table_of_sites(simulation)) {
    formats::write_file(folder / "sites.csv",
                        table_of(random_sites("plant", *simulation.plants, bounds)));
    formats::write_file(folder / "pampero.yaml", yaml + "sites: sites.csv\n");
    return folder / "pampero.yaml";
  }
  yaml += "sites:\n";

  std::vector<std::string> ids;
  for (const Site& plant :
       simulation.plants ? random_sites("plant", *simulation.plants, bounds) : uruguayan_plants()) {
    ids.push_back(plant.id);
    yaml += site_yaml(plant, "pv") +
            fmt::format("  tilt_deg: {}\n  region: simulated\n", kPanelTiltDeg);
    if (simulation.meters) {
      yaml += add_table(folder, plant, "measurements",
                        solar_measurements(scene, plant, period, kRegionStep));
    }
    if (simulation.weather) {
      yaml += add_table(folder, plant, "weather", solar_weather(scene, plant, period));
    }
  }
  for (const Site& farm : random_sites("wind-farm", simulation.wind_farms, bounds)) {
    ids.push_back(farm.id);
    yaml += site_yaml(farm, "wind") + "  step: 1h\n  horizon: 36h\n";
    yaml += add_table(folder, farm, "measurements", wind_measurements(scene, farm, period));
    yaml += add_table(folder, farm, "weather", wind_weather(scene, farm, period));
  }
  if (simulation.meters || simulation.wind_farms > 0) {
    yaml += fmt::format("portfolios:\n- id: all\n  sites: [{}]\n", fmt::join(ids, ", "));
  }
  formats::write_file(folder / "pampero.yaml", yaml);
  return folder / "pampero.yaml";
}

}  // namespace pampero::simulation
