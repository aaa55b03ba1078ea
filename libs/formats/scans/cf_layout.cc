#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "core/error.h"
#include "formats/scans/scan_layout.h"

namespace pampero::formats {
namespace {

constexpr double kRedMicrons = 0.64;
constexpr double kLongestVisibleMicrons = 1.0;
/// After any of NOAA's own files.
constexpr int kCfRank = 100'000;

/// satpy writes (min, central, max) as numbers or strings, or as "0.635 µm (0.56-0.71 µm)". Any of
/// them tells the bands apart. A band that does not say is taken as red.
double wavelength_microns(const hdf5::Variable& band) {
  const auto numbers = band.numbers("wavelength");
  if (!numbers.empty()) return numbers[numbers.size() / 2];
  const double first = std::strtod(band.text("wavelength").c_str(), nullptr);
  return first > 0 ? first : kRedMicrons;
}

/// The reflectance nearest to red. Throws when the file holds only infrared bands.
std::optional<hdf5::Variable> best_cf_band(const hdf5::File& file) {
  const auto off_red = [](const hdf5::Variable& band) {
    return std::abs(wavelength_microns(band) - kRedMicrons);
  };
  std::optional<hdf5::Variable> best;
  std::string infrared;
  for (const auto& name : file.names()) {
    auto band = file.find(name);
    const std::string quantity = band ? band->text("standard_name") : "";
    const bool reflective = quantity == "toa_bidirectional_reflectance";
    if (reflective && wavelength_microns(*band) <= kLongestVisibleMicrons) {
      if (!best || off_red(*band) < off_red(*best)) best = std::move(band);
    } else if (reflective || quantity == "toa_brightness_temperature") {
      infrared = name;
    }
  }
  if (!best && !infrared.empty()) {
    throw InputError(fmt::format("band {} is infrared; use a visible one, near 0.6 µm", infrared));
  }
  return best;
}

double cf_scale(const hdf5::Variable& band) {
  const std::string modifiers = band.text("modifiers");
  if (modifiers.contains("sunz") || modifiers.contains("effective_solar_pathlength")) {
    throw InputError(fmt::format(
        "\"{}\" is already corrected for the sun's angle; load the band without modifiers",
        band.name()));
  }
  const std::string units = band.text("units");
  if (units == "%" || units == "percent") return 0.01;
  if (units == "1") return 1;
  throw InputError(fmt::format("\"{}\" is in \"{}\"; it must be in % or 1", band.name(), units));
}

}  // namespace

std::optional<ScanLayout> read_cf_layout(const hdf5::File& file) {
  auto band = best_cf_band(file);
  if (!band) return std::nullopt;
  const auto text = [&](const char* attribute) {
    const std::string own = band->text(attribute);
    return own.empty() ? file.globals().text(attribute) : own;
  };
  const auto start = parse_scan_time(text("start_time"));
  if (!start) {
    throw InputError(
        fmt::format("\"{}\" needs a start_time such as \"2020-04-01 12:00:00\"", band->name()));
  }
  // The file does not say which way the instrument swept, nor where in the disk it was cut.
  const Duration length = parse_scan_time(text("end_time")).value_or(*start) - *start;
  const Time middle = *start + std::clamp<Duration>(length, {}, std::chrono::minutes{30}) / 2;
  const double off_red = std::abs(wavelength_microns(*band) - kRedMicrons);
  const double scale = cf_scale(*band);
  return ScanLayout{.identity = {.satellite = text("platform_name"),
                                 .band = band->name(),
                                 .start = *start,
                                 .rank = kCfRank + static_cast<int>(100 * std::min(1.0, off_red))},
                    .first_row_time = middle,
                    .last_row_time = middle,
                    .grid = read_fixed_grid(file, *band),
                    .image = *std::move(band),
                    .to_reflectance_factor = scale};
}

}  // namespace pampero::formats
