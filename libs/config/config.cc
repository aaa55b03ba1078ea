#include "config/config.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>

#include "config/methods.h"
#include "config/mount_warnings.h"
#include "config/section.h"
#include "config/site_table.h"
#include "config/spelling.h"
#include "config/yaml.h"
#include "core/error.h"
#include "formats/tables/encoding.h"

namespace pampero::config {
namespace {

using std::chrono::days;
using std::chrono::hours;
using std::chrono::minutes;

template <typename T>
const T* find_by_id(const std::vector<T>& all, std::string_view id) {
  const auto found = std::ranges::find(all, id, &T::id);
  return found == all.end() ? nullptr : &*found;
}

std::string read_id(Section& section) {
  constexpr std::size_t kLongestId = 200;
  std::string id = section.need("id", section.text("id"));
  if (id.size() > kLongestId || std::ranges::any_of(id, absl::ascii_iscntrl)) {
    section.fail("id", fmt::format("it must be one line of at most {} bytes", kLongestId));
  }
  return id;
}

/// Reads `step` and `horizon` over the defaults that they come in with.
void read_schedule(Section& section, Duration& step, Duration& horizon, Duration longest_horizon) {
  step = section.duration("step", minutes{1}, days{1}).value_or(step);
  if (days{1} % step != Duration{0}) section.fail("step", "it must divide a day evenly");
  horizon = section.duration("horizon", step, longest_horizon).value_or(std::max(horizon, step));
}

Region read_region(Section& section, const Config& config) {
  Region region{.id = read_id(section)};
  if (config.find_region(region.id) != nullptr) section.fail("id", "another region has this id");
  read_schedule(section, region.step, region.horizon, hours{12});
  region.method = section.choice("method", image_methods()).value_or("auto");
  region.history = section.duration("history").value_or(region.history);
  region.images = read_images(section);
  region.nowcast = read_nowcast(section);
  section.finish();
  return region;
}

std::optional<Location> read_location(Section& section, SiteKind kind) {
  const auto latitude = section.number("latitude", {-90, 90});
  const auto longitude = section.number("longitude", {-180, 360});
  const double altitude_m = section.number("altitude_m", {-500, 9000}).value_or(0);
  if (kind == SiteKind::kWind && !latitude && !longitude) return std::nullopt;
  return Location{section.need("latitude", latitude),
                  std::remainder(section.need("longitude", longitude), 360), altitude_m};
}

std::string read_site_method(Section& section, const Site& site, const Region* region) {
  const auto method = section.choice("method", methods_for(site));
  if (region == nullptr) return method.value_or("auto");
  if (method && *method != region->method && std::ranges::count(image_methods(), *method) > 0) {
    section.fail("method", "the sites of a region share its image method; set it on the region");
  }
  return method.value_or(region->method);
}

Site read_site(Section& section, const Config& config) {
  Site site{.id = read_id(section)};
  if (config.find_site(own_spelling(config, site.id)) != nullptr)
    section.fail("id", "another site has this id");
  const auto kind = section.need("kind", section.choice("kind", {"station", "pv", "wind"}));
  site.kind = kind == "pv" ? SiteKind::kPv : kind == "wind" ? SiteKind::kWind : SiteKind::kStation;
  site.location = read_location(section, site.kind);
  if (site.kind != SiteKind::kStation) {
    site.capacity_mw = section.need("capacity_mw", section.number("capacity_mw", {1e-6, 1e6}));
  }

  site.measurements = read_table_source(section, "measurements");
  site.weather = read_weather(section);
  if (site.kind != SiteKind::kStation)
    site.availability = read_table_source(section, "availability");
  const Region* region = nullptr;
  if (site.kind == SiteKind::kWind) {
    site.wind = read_wind(section);
  } else {
    site.clear_sky = read_table_source(section, "clear_sky");
    site.solar = read_solar(section, *site.location, site.capacity_mw);
    site.region = own_spelling(config, section.text("region").value_or(""));
    region = config.find_region(site.region);
    if (!site.region.empty() && region == nullptr) {
      section.fail(
          "region",
          fmt::format(
              "there is no region \"{}\"; a region is an area of satellite scans, so list it under "
              "regions, or if this is a column of your own, rename it, as to owner_region",
              site.region));
    }
  }

  site.step = region != nullptr ? region->step : hours{1};
  site.horizon = site.weather ? hours{48} : region != nullptr ? region->horizon : hours{6};
  read_schedule(section, site.step, site.horizon, days{16});
  if (site.kind == SiteKind::kPv && site.step > hours{1}) {
    section.fail("step",
                 "a plant's is at most 1h, or its clipping would be averaged away; for longer "
                 "periods, put it in a portfolio with that step");
  }
  site.method = read_site_method(section, site, region);
  section.finish();
  if (region == nullptr && !site.measurements && !site.weather) {
    section.fail("id", fmt::format("\"{}\" has no input; give it a region, measurements or weather",
                                   site.id));
  }
  return site;
}

void read_sites(Section& root, Config& config) {
  std::vector<Node> rows;
  std::vector<Section> sections;
  std::optional<std::filesystem::path> table;
  if (auto source = root.is_section("sites") ? root.section("sites") : std::nullopt;
      source && source->has("path")) {
    table = source->path("path");
    const std::string sheet = source->text("sheet").value_or("");
    source->finish();
    rows = read_site_table(*table, sheet);
  } else if (root.is_list("sites") || root.is_section("sites")) {
    sections = root.sections("sites");
  } else if (root.has("sites")) {
    table = root.path("sites");
    rows = read_site_table(*table);
  }
  for (const Node& row : rows) sections.emplace_back(row, root.folder());
  for (Section& section : sections) {
    config.sites.push_back(read_site(section, config));
    config.site_index[config.sites.back().id] = config.sites.size() - 1;
  }
  if (table) warn_of_own_columns(*table, sections);
}

void read_quantiles(Section& root, std::vector<double>& levels) {
  if (!root.has("quantiles")) return;
  constexpr int kMostLevels = 999;
  if (!root.is_list("quantiles") && *root.number("quantiles") >= 1) {
    const int count = *root.integer("quantiles", {1, kMostLevels});
    levels.clear();
    for (int i = 1; i <= count; ++i) levels.push_back(static_cast<double>(i) / (count + 1));
    return;
  }
  levels = root.numbers("quantiles", {0.001, 0.999});
  std::ranges::sort(levels);
  if (levels.empty() || levels.size() > kMostLevels ||
      std::ranges::adjacent_find(levels) != levels.end()) {
    root.fail("quantiles", fmt::format("give 1 to {} different levels", kMostLevels));
  }
}

}  // namespace

const Site* Config::find_site(std::string_view id) const {
  const auto found = site_index.find(id);
  return found == site_index.end() ? nullptr : &sites[found->second];
}

const Region* Config::find_region(std::string_view id) const { return find_by_id(regions, id); }

const Portfolio* Config::find_portfolio(std::string_view id) const {
  return find_by_id(portfolios, id);
}

const Site& Config::site(std::string_view id) const {
  if (const Site* found = find_site(id)) return *found;
  throw InputError(fmt::format("there is no site \"{}\" in the configuration", id));
}

const Region& Config::region(std::string_view id) const {
  if (const Region* found = find_region(id)) return *found;
  throw InputError(fmt::format("there is no region \"{}\" in the configuration", id));
}

std::vector<const Site*> Config::sites_in(const Region& region) const {
  std::vector<const Site*> inside;
  for (const Site& site : sites) {
    if (site.region == region.id) inside.push_back(&site);
  }
  return inside;
}

Config load(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream || std::filesystem::is_directory(file)) {
    throw InputError(fmt::format("{}: there is no configuration file to read here", file.string()));
  }
  return parse({std::istreambuf_iterator<char>(stream), {}}, file);
}

Config parse(const std::string& yaml, const std::filesystem::path& file) {
  if (formats::evident_encoding(yaml).empty() && !formats::is_utf8(yaml)) {
    throw InputError(fmt::format("{}: the text is not UTF-8; save it as UTF-8", file.string()));
  }
  const Node document = parse_yaml(yaml, file.string());
  Section root(document, file.parent_path());
  Config config{.file = file};
  for (Section& section : root.sections("regions")) {
    config.regions.push_back(read_region(section, config));
  }
  // Misspelt top-level keys are reported first, since they make the sites look wrong.
  for (const auto* later : {"sites", "portfolios", "market"}) static_cast<void>(root.has(later));
  read_quantiles(root, config.quantiles);
  config.store = root.path("store").value_or(root.folder() / "pampero.db");
  config.late_measurements =
      root.duration("late_measurements", hours{1}, days{366}).value_or(config.late_measurements);
  config.serve = read_serve(root);
  root.finish();

  read_sites(root, config);
  for (const auto& line : mount_warnings(config.sites)) spdlog::warn("{}: {}", file.string(), line);
  if (config.sites.empty() && config.regions.empty()) root.fail("sites", "list at least one site");
  config.market = read_market(root, config.sites);
  for (Section& section : root.sections("portfolios")) {
    const std::string id = own_spelling(config, read_id(section));
    if (config.find_site(id) != nullptr || config.find_portfolio(id) != nullptr) {
      section.fail("id", "a site or another portfolio has this id");
    }
    config.portfolios.push_back(read_portfolio(section, config));
    section.finish();
  }
  return config;
}

}  // namespace pampero::config
