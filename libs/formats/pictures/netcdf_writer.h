#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "imagery/grid.h"

namespace pampero::formats {

/// Makes a NetCDF-4 file. Dimensions and variables are known by the numbers that define them.
/// Every failure throws Unavailable with the path and the library's cause.
class NetcdfWriter {
 public:
  /// In place of a variable, for the file's own attributes.
  static constexpr int kGlobal = -1;
  /// In place of a length, for a dimension that grows as it is written.
  static constexpr std::size_t kUnlimited = 0;

  explicit NetcdfWriter(std::filesystem::path path);
  ~NetcdfWriter();
  NetcdfWriter(const NetcdfWriter&) = delete;
  NetcdfWriter& operator=(const NetcdfWriter&) = delete;

  int dimension(const char* name, std::size_t length);

  /// `T` is std::int8_t, std::int16_t, int, float or double, here and below.
  template <typename T>
  int variable(const char* name, const std::vector<int>& dimensions = {}) {
    return define(name, type_of(T{}), dimensions);
  }
  /// A variable that holds CF's description of the projection.
  int grid_mapping(const char* name, const imagery::Projection& projection);
  void deflate(int variable, const std::vector<std::size_t>& chunk, bool shuffle);

  void text(int variable, const char* attribute, std::string_view text);
  template <typename T>
  void numbers(int variable, const char* attribute, std::initializer_list<T> values) {
    put_attribute(variable, attribute, type_of(T{}), values.size(), values.begin());
  }

  /// All of a variable, converted to its type.
  void write(int variable, std::span<const double> values);
  /// The box of `count` from `start`, in the variable's own type.
  void write(int variable, const std::vector<std::size_t>& start,
             const std::vector<std::size_t>& count, const void* values);

  /// Without this call the file is removed.
  void finish();

 private:
  static int type_of(std::int8_t);
  static int type_of(std::int16_t);
  static int type_of(int);
  static int type_of(float);
  static int type_of(double);

  int define(const char* name, int type, const std::vector<int>& dimensions);
  void put_attribute(int variable, const char* name, int type, std::size_t count,
                     const void* values);
  void check(int status) const;

  std::filesystem::path path_;
  int id_ = -1;
};

}  // namespace pampero::formats
