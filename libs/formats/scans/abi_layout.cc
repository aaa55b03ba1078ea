#include <fmt/core.h>

#include <cmath>
#include <cstdlib>

#include "core/error.h"
#include "formats/scans/scan_layout.h"

namespace pampero::formats {
namespace {

/// `t` counts from noon, not midnight.
constexpr Time kAbiEpoch =
    std::chrono::sys_days{std::chrono::year{2000} / 1 / 1} + Duration{43'200};

std::pair<Time, Time> abi_scan_period(const hdf5::File& file) {
  const hdf5::Variable globals = file.globals();
  const auto start = parse_scan_time(globals.text("time_coverage_start"));
  const auto end = parse_scan_time(globals.text("time_coverage_end"));
  if (start && end && *end >= *start && *end - *start < std::chrono::hours{1})
    return {*start, *end};

  // Tools that cut a file down often keep only the coordinates.
  const auto bounds = file.find("time_bounds");
  const auto seconds = bounds ? bounds->values(2) : file.variable("t").values(1);
  if (!(seconds.front() > 0 && seconds.back() >= seconds.front() && seconds.back() < 1e10)) {
    throw InputError("the scan has no valid time; fetch it again");
  }
  return {kAbiEpoch + Duration{std::llround(seconds.front())},
          kAbiEpoch + Duration{std::llround(seconds.back())}};
}

int abi_band(const hdf5::File& file) {
  const double band = file.variable("band_id").values(1).front();
  return band >= 1 && band <= 99 ? static_cast<int>(band) : 0;
}

/// 16 for "G16".
int abi_satellite(const hdf5::Variable& globals) {
  const std::string platform = globals.text("platform_ID");
  return platform.size() == 3 ? static_cast<int>(std::strtol(&platform[1], nullptr, 10)) : 0;
}

double abi_kappa(const hdf5::File& file) {
  const double kappa = file.variable("kappa0").values(1).front();
  if (!(kappa > 0 && kappa < 1)) {
    throw InputError(
        "kappa0 is not valid, so radiance cannot become reflectance; use the CMIP file");
  }
  return kappa;
}

}  // namespace

std::optional<ScanLayout> read_abi_layout(const hdf5::File& file) {
  std::optional<hdf5::Variable> image;
  for (const char* name : {"Rad", "CMI", "CMI_C02"}) {
    if (!image) image = file.find(name);
  }
  if (!image) return std::nullopt;
  const bool multiband = image->name() == "CMI_C02";
  const bool level2 = image->name() != "Rad";

  const hdf5::Variable globals = file.globals();
  const auto [start, end] = abi_scan_period(file);
  const ScanIdentity identity =
      identify_scan(AbiName{.level2 = level2,
                            .sector = globals.text("scene_id").substr(0, 1),
                            .band = multiband ? 2 : abi_band(file),
                            .satellite = abi_satellite(globals),
                            .start = start});
  const imagery::Grid grid = read_fixed_grid(file, *image);
  auto flags = file.find(multiband ? "DQF_C02" : "DQF");
  if (flags && flags->shape() != image->shape()) {
    throw InputError("its quality flags are not the size of its image; fetch it again");
  }
  // The instrument works from north to south.
  return ScanLayout{.identity = identity,
                    .first_row_time = grid.step.y < 0 ? start : end,
                    .last_row_time = grid.step.y < 0 ? end : start,
                    .grid = grid,
                    .image = *std::move(image),
                    .flags = std::move(flags),
                    .to_reflectance_factor = level2 ? 1 : abi_kappa(file)};
}

}  // namespace pampero::formats
