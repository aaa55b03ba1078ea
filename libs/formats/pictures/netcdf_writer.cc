#include "formats/pictures/netcdf_writer.h"

#include <fmt/core.h>
#include <netcdf.h>

#include <utility>

#include "core/error.h"

namespace pampero::formats {

static_assert(NetcdfWriter::kGlobal == NC_GLOBAL && NetcdfWriter::kUnlimited == NC_UNLIMITED);

NetcdfWriter::NetcdfWriter(std::filesystem::path path) : path_(std::move(path)) {
  // Absolute, because the library takes some relative names for addresses.
  check(nc_create(std::filesystem::absolute(path_).c_str(), NC_NETCDF4 | NC_CLOBBER, &id_));
}

NetcdfWriter::~NetcdfWriter() {
  if (id_ < 0) return;
  nc_close(id_);
  std::error_code ignored;
  std::filesystem::remove(path_, ignored);
}

int NetcdfWriter::dimension(const char* name, std::size_t length) {
  int dimension = 0;
  check(nc_def_dim(id_, name, length, &dimension));
  return dimension;
}

int NetcdfWriter::grid_mapping(const char* name, const imagery::Projection& projection) {
  const int mapping = variable<int>(name);
  text(mapping, "grid_mapping_name", "geostationary");
  numbers(mapping, "perspective_point_height", {projection.height_m});
  numbers(mapping, "semi_major_axis", {projection.semi_major_m});
  numbers(mapping, "semi_minor_axis", {projection.semi_minor_m});
  numbers(mapping, "inverse_flattening",
          {projection.semi_major_m / (projection.semi_major_m - projection.semi_minor_m)});
  numbers(mapping, "latitude_of_projection_origin", {0.0});
  numbers(mapping, "longitude_of_projection_origin", {projection.longitude});
  text(mapping, "sweep_angle_axis", projection.sweep == imagery::Sweep::kX ? "x" : "y");
  return mapping;
}

void NetcdfWriter::deflate(int variable, const std::vector<std::size_t>& chunk, bool shuffle) {
  check(nc_def_var_chunking(id_, variable, NC_CHUNKED, chunk.data()));
  check(nc_def_var_deflate(id_, variable, shuffle ? 1 : 0, 1, 1));
}

void NetcdfWriter::text(int variable, const char* attribute, std::string_view text) {
  check(nc_put_att_text(id_, variable, attribute, text.size(), text.data()));
}

void NetcdfWriter::write(int variable, std::span<const double> values) {
  check(nc_put_var_double(id_, variable, values.data()));
}

void NetcdfWriter::write(int variable, const std::vector<std::size_t>& start,
                         const std::vector<std::size_t>& count, const void* values) {
  check(nc_put_vara(id_, variable, start.data(), count.data(), values));
}

void NetcdfWriter::finish() {
  check(nc_sync(id_));
  check(nc_close(std::exchange(id_, -1)));
}

int NetcdfWriter::type_of(std::int8_t) { return NC_BYTE; }
int NetcdfWriter::type_of(std::int16_t) { return NC_SHORT; }
int NetcdfWriter::type_of(int) { return NC_INT; }
int NetcdfWriter::type_of(float) { return NC_FLOAT; }
int NetcdfWriter::type_of(double) { return NC_DOUBLE; }

int NetcdfWriter::define(const char* name, int type, const std::vector<int>& dimensions) {
  int variable = 0;
  check(nc_def_var(id_, name, type, static_cast<int>(dimensions.size()), dimensions.data(),
                   &variable));
  return variable;
}

void NetcdfWriter::put_attribute(int variable, const char* name, int type, std::size_t count,
                                 const void* values) {
  check(nc_put_att(id_, variable, name, type, count, values));
}

void NetcdfWriter::check(int status) const {
  if (status == NC_NOERR) return;
  throw Unavailable(fmt::format("{}: cannot be written: {}", path_.string(), nc_strerror(status)));
}

}  // namespace pampero::formats
