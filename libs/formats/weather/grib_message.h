#pragma once

#include <functional>
#include <optional>
#include <string>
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
  [[nodiscard]] Time time(const char* date_key, const char* time_key) const;
  /// kMissing where the field has no value.
  [[nodiscard]] double value_at(std::size_t index) const;

 private:
  grib_handle* handle_;
};

/// Throws InputError for a damaged file. ecCodes keeps global state, so one file is read at a time.
void for_each_grib_message(const InputFile& file,
                           const std::function<void(const GribMessage&)>& use);

}  // namespace pampero::formats
