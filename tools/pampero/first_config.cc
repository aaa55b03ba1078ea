#include "tools/pampero/first_config.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "config/weather.h"
#include "formats/tables/words.h"

namespace pampero::cli {
namespace {

/// A user's text as a YAML scalar that reads back the same.
std::string yaml_text(std::string_view text) {
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("./_-").contains(c);
  };
  if (!text.empty() && text.front() != '-' && std::ranges::all_of(text, is_plain) &&
      !formats::is_among(formats::fold(text), "null")) {
    return std::string(text);
  }
  std::string quoted = "\"";
  for (const char c : text) {
    quoted += absl::ascii_iscntrl(c)  ? fmt::format("\\x{:02x}", static_cast<int>(c))
              : c == '"' || c == '\\' ? fmt::format("\\{}", c)
                                      : std::string(1, c);
  }
  return quoted + '"';
}

std::string commented(std::string_view text, std::string_view comment) {
  return fmt::format("{:<29} # {}\n", text, comment);
}

/// The cube of the speed from 3 m/s, rounded off towards the rated power as a farm's is.
std::string curve_lines(double capacity_mw) {
  std::array power{0.0, 0.09, 0.29, 0.62, 0.89, 0.97, 0.97};
  for (double& share : power) share *= capacity_mw;
  return commented("  power_curve:", "a guess for the whole farm; put in its own") +
         fmt::format("    speed_ms: [3, 5, 7, 9, 11, 13, 25]\n    power_mw: [{:.4g}]\n",
                     fmt::join(power, ", "));
}

std::string weather_lines(const FirstSite& site) {
  constexpr auto kSources = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"ecmwf", "the world at 25 km, every 3 hours; CC BY 4.0"},
       {"gfs", "the world at 25 km, every hour"},
       {"hrrr", "the contiguous United States at 3 km"},
       {"open-meteo", "the world at 9 km in small calls; commercial use needs key_file"}});
  std::string lines = commented("  weather:", "fetched as it is needed, and blended");
  for (const std::string& source : site.sources) {
    const auto* known = std::ranges::find(kSources, source, [](const auto& s) { return s.first; });
    lines +=
        commented("  - source: " + yaml_text(source), known == kSources.end() ? "" : known->second);
    if (!site.endpoint.empty())
      lines += fmt::format("    endpoint: {}\n", yaml_text(site.endpoint));
  }
  for (const auto& [name, about] : kSources) {
    if (std::ranges::count(site.sources, name) == 0 &&
        (name != "hrrr" || config::is_within_hrrr(site.place))) {
      lines += commented(fmt::format("  # - source: {}", name), about);
    }
  }
  return lines;
}

std::string meter_lines(const FirstSite& site) {
  if (site.meter.empty()) {
    return commented("  # measurements: meter.csv", "with a meter's file, it learns the site");
  }
  std::string lines = commented("  measurements:", "past weather is fetched to learn from them");
  lines += fmt::format("    path: {}\n", yaml_text(site.meter.string()));
  for (auto [key, texts] : site.meter_keys) {
    std::ranges::transform(texts, texts.begin(), yaml_text);
    lines += texts.size() == 1 ? fmt::format("    {}: {}\n", key, texts.front())
                               : fmt::format("    {}: [{}]\n", key, fmt::join(texts, ", "));
  }
  for (const auto& [key, pairs] :
       {std::pair{"columns", &site.meter_columns}, {"units", &site.meter_units}}) {
    if (!pairs->empty()) lines += fmt::format("    {}:\n", key);
    for (const auto& [variable, text] : *pairs) {
      lines += fmt::format("      {}: {}\n", yaml_text(variable), yaml_text(text));
    }
  }
  return lines;
}

}  // namespace

std::string first_config(const FirstSite& site) {
  std::string yaml = "# Every key is in docs/configuration.md.\n";
  if (!site.time_zone.empty()) {
    yaml += "market:\n" + commented("  time_zone: " + yaml_text(site.time_zone),
                                    "where a schedule's days begin and end");
  }
  yaml += fmt::format("sites:\n- id: {}\n  kind: {}\n", yaml_text(site.id), site.kind);
  yaml += commented(fmt::format("  latitude: {}", site.place.latitude), "degrees north");
  yaml += commented(fmt::format("  longitude: {}", site.place.longitude), "degrees east");
  if (site.capacity_mw > 0) yaml += fmt::format("  capacity_mw: {}\n", site.capacity_mw);
  if (site.kind == "pv") {
    yaml += commented("  # tilt_deg: 25", "and azimuth_deg; else they face the equator");
    yaml += commented("  # mount: single-axis", "for trackers");
  } else if (site.kind == "wind") {
    yaml += commented("  # hub_height_m: 100", "the wind is moved to this height");
    yaml += curve_lines(site.capacity_mw);
  }
  yaml += commented("  horizon: 64h", "from a run's start, so that it covers all of tomorrow");
  return yaml + weather_lines(site) + meter_lines(site);
}

}  // namespace pampero::cli
