#include "tools/simulation/abi_scan.h"

#include <fmt/chrono.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"

namespace pampero::simulation {
namespace {

constexpr std::array kWavelengths{0.47F, 0.64F, 0.865F, 1.378F, 1.61F,  2.25F, 3.9F,  6.19F,
                                  6.95F, 7.34F, 8.5F,   9.61F,  10.35F, 11.2F, 12.3F, 13.3F};

constexpr AbiScan::Packing kCmipPacking{0.00031746F, 0, 0.0019F, 4095, -1};
constexpr AbiScan::Packing kRedPacking{0.1585924F, -20.28991F, 0.0019F, 4094, 4095};
constexpr AbiScan::Packing kTenBitPacking{0.8121064F, -25.93665F, 0.0015F, 1022, 1023};

imagery::Grid full_disk(const ScanOptions& options) {
  const int coarseness = options.band == 2 ? 1 : options.band <= 5 && options.band != 4 ? 2 : 4;
  const int side = 21'696 / coarseness;
  // The files hold these as floats.
  const double step = static_cast<float>(14e-6 * coarseness);
  const double edge = static_cast<float>(14e-6 * coarseness * (side - 1) / 2);
  const bool west = options.satellite == 17 || options.satellite == 18;
  return {{.longitude = west ? -137.0 : -75.0}, {-edge, edge}, {step, -step}, side, side};
}

imagery::Grid sector(const ScanOptions& options, const Location& centre) {
  const imagery::Grid disk = full_disk(options);
  const auto middle = disk.pixel(centre);
  if (!middle) {
    throw InputError(fmt::format("GOES-{} cannot see {}, {}; choose another centre or --satellite",
                                 options.satellite, centre.latitude, centre.longitude));
  }
  if (options.size > disk.columns) {
    throw InputError(fmt::format("--size {}: band {} has only {} pixels a side", options.size,
                                 options.band, disk.columns));
  }
  if (options.size == 0) return disk;
  // A multiple of four, so that the bands' pixels nest as in real sectors.
  const auto corner = [&](double at) {
    return std::clamp(static_cast<int>(at) - options.size / 2, 0, disk.columns - options.size) & ~3;
  };
  return disk.cropped({corner(middle->column), corner(middle->row), options.size, options.size});
}

std::string abi_stamp(Time time) {
  return fmt::format("{:%Y%j%H%M%S}0", fmt::gmtime(to_seconds(time)));
}

}  // namespace

AbiScan::AbiScan(const ScanOptions& wanted, const Location& centre, Time slot)
    : options(wanted),
      grid(sector(wanted, centre)),
      start(slot + Duration{20}),
      end(start + Duration{wanted.size == 0 ? 570 : 6}),
      wavelength_microns(kWavelengths.at(wanted.band - 1)),
      packing(wanted.level2      ? kCmipPacking
              : wanted.band == 2 ? kRedPacking
                                 : kTenBitPacking) {
  options.chunk_rows = std::min(options.chunk_rows, grid.rows);
  options.chunk_columns = std::min(options.chunk_columns, grid.columns);
}

std::string AbiScan::file_name() const {
  return fmt::format("OR_ABI-{}{}-M6C{:02}_G{}_s{}_e{}_c{}.nc",
                     options.level2 ? "L2-CMIP" : "L1b-Rad", options.size == 0 ? "F" : "M1",
                     options.band, options.satellite, abi_stamp(start), abi_stamp(end),
                     abi_stamp(end + Duration{5}));
}

}  // namespace pampero::simulation
