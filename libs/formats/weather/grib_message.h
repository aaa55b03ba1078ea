#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/time.h"
#include "formats/tables/byte_stream.h"

struct grib_handle;

namespace pampero::formats {

/// One field of a GRIB file, by ecCodes' keys.
class GribMessage {
 public:
  explicit GribMessage(grib_handle* handle) : handle_(handle) {}

  /// Empty, or nothing, for a key that the message lacks.
  [[nodiscard]] std::string text(const char* key) const;
  [[nodiscard]] std::optional<long> number(const char* key) const;

  /// These throw InputError for a message that cannot be decoded.
  [[nodiscard]] std::vector<double> numbers(const char* key) const;
  [[nodiscard]] Time issue_time() const { return time("dataDate", "dataTime"); }
  /// The time that the field is summed or averaged over. For an instant, both ends are the same.
  [[nodiscard]] std::pair<Time, Time> period() const;
  /// The values at these points, with kMissing where the field has none. `scratch` is for the whole
  /// field, and saves its allocation when it is passed again.
  [[nodiscard]] std::vector<double> values_at(std::span<const std::size_t> indices,
                                              std::vector<double>& scratch) const;

 private:
  [[nodiscard]] Time time(const char* date_key, const char* time_key) const;
  [[nodiscard]] std::optional<Duration> span(const char* count_key, const char* unit_key) const;
  void read_numbers(const char* key, std::vector<double>& values) const;

  grib_handle* handle_;
};

/// Throws InputError for a damaged file. ecCodes keeps global state, so one file is read at a time.
void for_each_grib_message(const InputFile& file,
                           const std::function<void(const GribMessage&)>& use);

}  // namespace pampero::formats
