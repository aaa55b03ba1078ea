#include "tools/simulation/abi_file.h"

#include <fmt/core.h>
#include <hdf5.h>
#include <libdeflate.h>
#include <opencv2/core.hpp>

#include <memory>
#include <numeric>

#include "core/error.h"
#include "core/parallel.h"
#include "formats/pictures/netcdf_writer.h"
#include "formats/scans/hdf5_file.h"
#include "tools/simulation/render.h"

namespace pampero::simulation {
namespace {

using formats::NetcdfWriter;
namespace hdf5 = formats::hdf5;

constexpr auto kProjectionVariable = "goes_imager_projection";

const char* image_name(const AbiScan& scan) { return scan.options.level2 ? "CMI" : "Rad"; }

int define_axis(NetcdfWriter& file, const char* name, int count, double first, double step) {
  const int dimension = file.dimension(name, count);
  const int axis = file.variable<std::int16_t>(name, {dimension});
  file.numbers(axis, "scale_factor", {static_cast<float>(step)});
  file.numbers(axis, "add_offset", {static_cast<float>(first)});
  file.text(axis, "units", "rad");
  file.text(axis, "standard_name", fmt::format("projection_{}_coordinate", name));
  std::vector<double> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  file.write(axis, indices);
  return dimension;
}

void define_images(NetcdfWriter& file, const AbiScan& scan) {
  const imagery::Grid& grid = scan.grid;
  const int y = define_axis(file, "y", grid.rows, grid.first.y, grid.step.y);
  const int x = define_axis(file, "x", grid.columns, grid.first.x, grid.step.x);
  file.grid_mapping(kProjectionVariable, grid.projection);

  const int image = file.variable<std::int16_t>(image_name(scan), {y, x});
  const int flags = file.variable<std::int8_t>("DQF", {y, x});
  for (const int variable : {image, flags}) {
    file.deflate(variable, {1UL * scan.options.chunk_rows, 1UL * scan.options.chunk_columns},
                 scan.options.shuffle);
    file.text(variable, "_Unsigned", "true");
    file.text(variable, "grid_mapping", kProjectionVariable);
    file.text(variable, "coordinates", "band_id band_wavelength t y x");
  }
  file.numbers(image, "_FillValue", {scan.packing.fill});
  file.numbers<std::int16_t>(image, "valid_range", {0, scan.packing.largest_count});
  file.numbers(image, "scale_factor", {scan.packing.scale_factor});
  file.numbers(image, "add_offset", {scan.packing.add_offset});
  file.text(image, "units", scan.options.level2 ? "1" : "W m-2 sr-1 um-1");
  file.text(image, "standard_name",
            scan.options.level2
                ? "toa_lambertian_equivalent_albedo_multiplied_by_cosine_solar_zenith_angle"
                : "toa_outgoing_radiance_per_unit_wavelength");
  file.text(image, "ancillary_variables", "DQF");
  file.numbers<std::int8_t>(flags, "_FillValue", {-1});
  file.numbers<std::int8_t>(flags, "flag_values", {0, 1, 2, 3, 4});
  file.text(flags, "standard_name", "status_flag");
}

void describe_scan(NetcdfWriter& file, const AbiScan& scan) {
  const Time epoch = parse_time("2000-01-01T12:00:00Z").value();
  const auto start = static_cast<double>((scan.start - epoch).count());
  const auto end = static_cast<double>((scan.end - epoch).count());
  const int time = file.variable<double>("t");
  file.text(time, "units", "seconds since 2000-01-01 12:00:00");
  file.text(time, "bounds", "time_bounds");
  file.write(time, std::array{(start + end) / 2});
  file.write(file.variable<double>("time_bounds", {file.dimension("number_of_time_bounds", 2)}),
             std::array{start, end});

  const int band = file.dimension("band", 1);
  file.write(file.variable<std::int8_t>("band_id", {band}), std::array{1.0 * scan.options.band});
  for (const auto& [name, value] : std::initializer_list<std::pair<const char*, double>>{
           {"band_wavelength", scan.wavelength_microns},
           {"kappa0", scan.packing.kappa0},
           {"esun", std::numbers::pi / scan.packing.kappa0},
           {"earth_sun_distance_anomaly_in_AU", 1},
           {"nominal_satellite_subpoint_lat", 0},
           {"nominal_satellite_subpoint_lon", scan.grid.projection.longitude - 0.2},
           {"nominal_satellite_height", scan.grid.projection.height_m / 1000}}) {
    const bool by_band = std::string_view(name).starts_with("band");
    file.write(file.variable<float>(name, std::vector<int>(by_band ? 1 : 0, band)),
               std::array{value});
  }

  const auto global = [&](const char* name, std::string_view text) {
    file.text(NetcdfWriter::kGlobal, name, text);
  };
  const auto tenths = [](Time when) { return format_time(when).insert(19, ".0"); };
  global("Conventions", "CF-1.7");
  global("title", "Simulated ABI scan, made by pampero-simulate");
  global("production_data_source", "Simulated");
  global("platform_ID", fmt::format("G{}", scan.options.satellite));
  global("scene_id", scan.options.size == 0 ? "Full Disk" : "Mesoscale");
  global("timeline_id", "ABI Mode 6");
  global("dataset_name", scan.file_name());
  global("time_coverage_start", tenths(scan.start));
  global("time_coverage_end", tenths(scan.end));
}

/// Shuffles and deflates outside HDF5, which would do it on one core and at a third of the speed.
void write_chunks(const hdf5::Handle& dataset, const ScanOptions& options, const cv::Mat& stripe,
                  int first_row) {
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> deflater(
      libdeflate_alloc_compressor(1), libdeflate_free_compressor);
  const cv::Size size(options.chunk_columns, options.chunk_rows);
  const std::size_t length = stripe.elemSize() * size.area();
  std::vector<uchar> packed(libdeflate_zlib_compress_bound(deflater.get(), length));
  for (int y = 0; y < stripe.rows; y += size.height) {
    for (int x = 0; x < stripe.cols; x += size.width) {
      const cv::Rect part = cv::Rect({x, y}, size) & cv::Rect({}, stripe.size());
      cv::Mat chunk = cv::Mat::zeros(size, stripe.type());
      stripe(part).copyTo(chunk({{}, part.size()}));
      cv::Mat bytes(size.area(), static_cast<int>(chunk.elemSize()), CV_8U, chunk.data);
      if (options.shuffle && bytes.cols > 1) bytes = cv::Mat(bytes.t());
      const std::size_t packed_length = libdeflate_zlib_compress(deflater.get(), bytes.data, length,
                                                                 packed.data(), packed.size());

      const auto held = hdf5::lock();
      const std::array<hsize_t, 2> at{static_cast<hsize_t>(first_row + y), static_cast<hsize_t>(x)};
      if (H5Dwrite_chunk(dataset.id(), H5P_DEFAULT, 0, at.data(), packed_length, packed.data()) <
          0) {
        throw Unavailable(fmt::format("a scan cannot be written: {}", hdf5::last_error()));
      }
    }
  }
}

void write_pixels(const Scene& scene, const AbiScan& scan, const std::filesystem::path& path) {
  const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
  const hdf5::Handle image(H5Dopen2(file.id(), image_name(scan), H5P_DEFAULT));
  const hdf5::Handle flags(H5Dopen2(file.id(), "DQF", H5P_DEFAULT));
  constexpr int kLeastRows = 96;
  const int height = ((kLeastRows - 1) / scan.options.chunk_rows + 1) * scan.options.chunk_rows;
  parallel_for((scan.grid.rows + height - 1) / height, [&](std::size_t stripe) {
    const int first_row = static_cast<int>(stripe) * height;
    const cv::Mat counts =
        render(scene, scan, first_row, std::min(height, scan.grid.rows - first_row));
    write_chunks(image, scan.options, counts, first_row);
    // True is 255, the flags' own fill value, and false is "good".
    write_chunks(flags, scan.options, counts == scan.packing.fill, first_row);
  });
  if (H5Fflush(file.id(), H5F_SCOPE_GLOBAL) < 0) {
    throw Unavailable(fmt::format("{}: cannot be written: {}", path.string(), hdf5::last_error()));
  }
}

}  // namespace

std::filesystem::path write_abi_file(const Scene& scene, const AbiScan& scan,
                                     const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  const std::filesystem::path partial = folder / (scan.file_name() + ".part");
  NetcdfWriter file(partial);
  define_images(file, scan);
  describe_scan(file, scan);
  file.finish();
  write_pixels(scene, scan, partial);
  std::filesystem::rename(partial, folder / scan.file_name());
  return folder / scan.file_name();
}

}  // namespace pampero::simulation
