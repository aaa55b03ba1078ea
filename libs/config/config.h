#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/images.h"
#include "config/market.h"
#include "config/nowcast.h"
#include "config/portfolio.h"
#include "config/serve.h"
#include "config/solar.h"
#include "config/table_source.h"
#include "config/weather.h"
#include "config/wind.h"
#include "core/location.h"
#include "core/time.h"

namespace pampero::config {

/// An area of which satellite scans arrive.
struct Region {
  std::string id;
  Duration step = std::chrono::minutes{10};
  Duration horizon = std::chrono::hours{4};
  std::string method = "auto";
  /// How far back `fit` and `backtest` go through earlier scans to learn from them.
  Duration history = std::chrono::days{10};
  Images images;
  Nowcast nowcast;
};

enum class SiteKind { kStation, kPv, kWind };

struct Site {
  std::string id;
  SiteKind kind = SiteKind::kStation;
  /// Only a wind farm may be without one.
  std::optional<Location> location;
  /// Empty when the site has no images.
  std::string region;
  Duration step{0};
  Duration horizon{0};
  /// Zero for a station.
  double capacity_mw = 0;
  /// "auto", or a published method that the site's inputs allow. With an image method, it is
  /// the region's.
  std::string method = "auto";
  std::optional<TableSource> measurements;
  std::optional<Weather> weather;
  std::optional<TableSource> clear_sky;
  std::optional<TableSource> availability;
  Solar solar;  ///< For stations and PV plants.
  Wind wind;    ///< For wind farms.
};

struct Config {
  std::filesystem::path file;
  std::vector<Region> regions;
  std::vector<Site> sites;
  std::vector<Portfolio> portfolios;
  /// Ascending, in (0, 1).
  std::vector<double> quantiles{0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95};
  /// The SQLite file in which `fit` and `serve` keep models and state.
  std::filesystem::path store;
  /// How long a live forecast waits for a late or corrected measurement.
  Duration late_measurements = std::chrono::days{7};
  Serve serve;
  Market market;

  /// Null when there is none of that id.
  [[nodiscard]] const Site* find_site(std::string_view id) const;
  [[nodiscard]] const Region* find_region(std::string_view id) const;
  [[nodiscard]] const Portfolio* find_portfolio(std::string_view id) const;

  /// These throw InputError when there is none of that id.
  [[nodiscard]] const Site& site(std::string_view id) const;
  [[nodiscard]] const Region& region(std::string_view id) const;

  [[nodiscard]] std::vector<const Site*> sites_in(const Region& region) const;

  /// Each site's place in `sites`, as filled in by the functions below.
  std::map<std::string, std::size_t, std::less<>> site_index;
};

/// Both throw InputError, with the line, for anything that is wrong or unknown.
[[nodiscard]] Config load(const std::filesystem::path& file);
/// `file` names the text in messages, and paths are relative to it.
[[nodiscard]] Config parse(const std::string& yaml, const std::filesystem::path& file);

}  // namespace pampero::config
