#include "formats/scans/hdf5_file.h"

#include <fmt/core.h>
#include <hdf5.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "core/error.h"
#include "core/missing.h"

namespace pampero::formats::hdf5 {
namespace {

constexpr std::size_t kMostAttributeValues = 64;
constexpr std::size_t kLongestAttributeText = 1 << 16;

/// An open attribute of the wanted class, with its type and its number of values.
struct Attribute {
  Handle handle;
  Handle type;
  std::size_t count;
};

std::optional<Attribute> open_attribute(hid_t owner, const char* name, bool as_text) {
  if (H5Aexists(owner, name) <= 0) return std::nullopt;
  Handle handle(H5Aopen(owner, name, H5P_DEFAULT));
  Handle type(H5Aget_type(handle.id()));
  const auto count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(handle.id())).id());
  const H5T_class_t kind = H5Tget_class(type.id());
  const bool fits = as_text ? kind == H5T_STRING : kind == H5T_INTEGER || kind == H5T_FLOAT;
  if (!fits || count < 1 || std::cmp_greater(count, kMostAttributeValues)) return std::nullopt;
  return Attribute{std::move(handle), std::move(type), static_cast<std::size_t>(count)};
}

std::vector<std::string> read_strings(const Attribute& attribute) {
  std::vector<std::string> strings;
  if (H5Tis_variable_str(attribute.type.id()) > 0) {
    std::vector<char*> pointers(attribute.count);
    void* buffer = static_cast<void*>(pointers.data());
    if (H5Aread(attribute.handle.id(), attribute.type.id(), buffer) < 0) return {};
    for (char* pointer : pointers) {
      strings.emplace_back(pointer == nullptr ? "" : pointer);
      H5free_memory(pointer);
    }
    return strings;
  }
  const std::size_t width = H5Tget_size(attribute.type.id());
  if (width > kLongestAttributeText) return {};
  std::string bytes(width * attribute.count, '\0');
  if (H5Aread(attribute.handle.id(), attribute.type.id(), bytes.data()) < 0) return {};
  for (std::size_t i = 0; i < attribute.count; ++i) {
    strings.emplace_back(&bytes[i * width], strnlen(&bytes[i * width], width));
  }
  return strings;
}

/// Whether the values are in the file itself. A scan has no business naming other files.
bool is_self_contained(hid_t dataset) {
  const Handle properties(H5Dget_create_plist(dataset));
  return H5Pget_layout(properties.id()) != H5D_VIRTUAL &&
         H5Pget_external_count(properties.id()) == 0;
}

using Superblock = std::array<char, 64>;

/// The length of the file as its superblock gives it (HDF5 File Format Specification, II.A).
std::uint64_t declared_length(const Superblock& block) {
  const int version = static_cast<unsigned char>(block[8]);
  if (block[version < 2 ? 13 : 9] != sizeof(std::uint64_t)) return 0;
  std::uint64_t length = 0;
  std::memcpy(&length, &block[version < 2 ? 40 + 4 * version : 28], sizeof length);
  return length;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock held(mutex);
  // Some builds of HDF5 keep this setting for each thread.
  [[maybe_unused]] thread_local const herr_t silenced = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return held;
}

std::string last_error() {
  std::string cause = "unknown cause";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  return cause;
}

Handle::~Handle() {
  if (!valid()) return;
  const auto held = lock();
  H5Idec_ref(id_);
}

std::string Variable::text(const char* attribute) const {
  const auto held = lock();
  const auto found = open_attribute(id(), attribute, true);
  if (!found) return {};
  std::string joined;
  for (const auto& part : read_strings(*found)) joined += (joined.empty() ? "" : " ") + part;
  return joined;
}

std::vector<double> Variable::numbers(const char* attribute) const {
  const auto held = lock();
  const auto found = open_attribute(id(), attribute, false);
  if (!found) return {};
  std::vector<double> numbers(found->count);
  if (H5Aread(found->handle.id(), H5T_NATIVE_DOUBLE, numbers.data()) < 0) return {};
  return numbers;
}

std::optional<double> Variable::number(const char* attribute) const {
  const auto all = numbers(attribute);
  return all.empty() ? std::nullopt : std::optional(all.front());
}

std::vector<std::uint64_t> Variable::shape() const {
  const auto held = lock();
  std::array<hsize_t, H5S_MAX_RANK> sizes{};
  const int rank =
      H5Sget_simple_extent_dims(Handle(H5Dget_space(id())).id(), sizes.data(), nullptr);
  return {sizes.begin(), sizes.begin() + std::max(rank, 0)};
}

std::vector<double> Variable::values(std::size_t most) const {
  const auto held = lock();
  double count = 1;
  for (const auto size : shape()) count *= static_cast<double>(size);
  if (count < 1 || count > static_cast<double>(most)) {
    throw InputError(fmt::format("\"{}\" has {} values, where 1 to {} fit", name_, count, most));
  }
  std::vector<double> values(static_cast<std::size_t>(count), kMissing);
  if (H5Dread(id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0) {
    throw InputError(fmt::format("\"{}\" is damaged ({}); fetch it again", name_, last_error()));
  }
  const double fill = number("_FillValue").value_or(kMissing);
  const double scale = number("scale_factor").value_or(1);
  const double offset = number("add_offset").value_or(0);
  for (double& value : values) value = value == fill ? kMissing : value * scale + offset;
  return values;
}

File::File(const std::filesystem::path& path) {
  check_whole(path);
  const auto held = lock();
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access.id(), false, true);  // Network file systems often have no locks.
  handle_ = Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()));
  if (!handle_.valid()) throw InputError(fmt::format("damaged ({}); fetch it again", last_error()));
}

Variable File::globals() const {
  const auto held = lock();
  return {Handle(H5Gopen2(handle_.id(), "/", H5P_DEFAULT)), "/"};
}

std::vector<std::string> File::names() const {
  const auto held = lock();
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  H5Literate(handle_.id(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names);
  return names;
}

std::optional<Variable> File::find(const std::string& name) const {
  const auto held = lock();
  H5L_info_t link{};
  if (name.contains('/') || H5Lget_info(handle_.id(), name.c_str(), &link, H5P_DEFAULT) < 0 ||
      link.type != H5L_TYPE_HARD) {
    return std::nullopt;
  }
  Handle dataset(H5Dopen2(handle_.id(), name.c_str(), H5P_DEFAULT));
  if (!dataset.valid() || !is_self_contained(dataset.id())) return std::nullopt;
  return Variable(std::move(dataset), name);
}

Variable File::variable(const std::string& name) const {
  auto found = find(name);
  if (!found) throw InputError(fmt::format("it has no variable \"{}\"; use a whole file", name));
  return *std::move(found);
}

void check_whole(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t length = std::filesystem::file_size(path, error);
  if (error) throw InputError(fmt::format("cannot be read: {}", error.message()));
  std::ifstream stream(path, std::ios::binary);
  if (!stream) {
    throw InputError(fmt::format("cannot be read: {}", std::generic_category().message(errno)));
  }
  Superblock block{};
  stream.read(block.data(), block.size());
  const std::string_view start(block.data(), std::min<std::size_t>(length, 8));
  if (start.starts_with("CDF")) {
    throw InputError("classic NetCDF, where NetCDF-4 is needed; convert it with `nccopy -k nc4`");
  }
  if (!std::string_view("\x89HDF\r\n\x1a\n").starts_with(start)) {
    throw InputError("not a NetCDF-4 file; keep only satellite scans in this folder");
  }
  if (length < block.size()) {
    throw InputError(fmt::format("truncated to {} bytes; fetch it again", length));
  }
  if (length < declared_length(block)) {
    throw InputError(fmt::format("truncated to {} of its {} bytes; fetch it again", length,
                                 declared_length(block)));
  }
}

}  // namespace pampero::formats::hdf5
