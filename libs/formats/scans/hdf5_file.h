#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

/// NetCDF-4 files, read through HDF5 itself because the netCDF library cannot give raw chunks.
/// Errors are InputErrors with a cause but no path, which the caller adds.
namespace pampero::formats::hdf5 {

/// Held around every call into HDF5, which does one thing at a time. It also stops HDF5 from
/// printing its errors.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock();

/// The innermost cause of the call that has just failed.
[[nodiscard]] std::string last_error();

/// Owns one of HDF5's identifiers. A negative one is that of a failed call.
class Handle {
 public:
  explicit Handle(std::int64_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  [[nodiscard]] std::int64_t id() const { return id_; }
  [[nodiscard]] bool valid() const { return id_ >= 0; }

 private:
  std::int64_t id_;
};

/// A variable, or the file's global attributes.
class Variable {
 public:
  Variable(Handle handle, std::string name) : handle_(std::move(handle)), name_(std::move(name)) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::int64_t id() const { return handle_.id(); }

  /// Attributes. One that is absent, or of another type, is empty. Strings are joined by spaces.
  [[nodiscard]] std::string text(const char* attribute) const;
  [[nodiscard]] std::vector<double> numbers(const char* attribute) const;
  [[nodiscard]] std::optional<double> number(const char* attribute) const;

  [[nodiscard]] std::vector<std::uint64_t> shape() const;
  /// All values, unpacked in double, with NaN for the fill value. More than `most` are refused.
  [[nodiscard]] std::vector<double> values(std::size_t most) const;

 private:
  Handle handle_;
  std::string name_;
};

class File {
 public:
  explicit File(const std::filesystem::path& path);

  [[nodiscard]] Variable globals() const;
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::optional<Variable> find(const std::string& name) const;
  /// Throws when it is absent.
  [[nodiscard]] Variable variable(const std::string& name) const;

 private:
  Handle handle_{-1};
};

/// Throws unless the file starts as NetCDF-4 and is as long as it says. It reads one block.
void check_whole(const std::filesystem::path& path);

}  // namespace pampero::formats::hdf5
