#include "formats/weather/grib_message.h"

#include <eccodes.h>
#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <memory>
#include <mutex>

#include "core/error.h"
#include "core/missing.h"

namespace pampero::formats {
namespace {

void check_grib(int status) {
  if (status == CODES_SUCCESS) return;
  throw InputError(
      fmt::format("the GRIB data are damaged or cut short ({}); download the file again",
                  codes_get_error_message(status)));
}

struct CloseGribFile {
  void operator()(std::FILE* stream) const {
    grib_multi_support_reset_file(codes_context_get_default(), stream);
    std::fclose(stream);
  }
};

struct DeleteGribHandle {
  void operator()(codes_handle* handle) const { codes_handle_delete(handle); }
};

}  // namespace

std::string GribMessage::text(const char* key) const {
  std::array<char, 256> buffer{};
  std::size_t size = buffer.size();
  return codes_get_string(handle_, key, buffer.data(), &size) == CODES_SUCCESS ? buffer.data() : "";
}

std::optional<long> GribMessage::number(const char* key) const {
  long value = 0;
  if (codes_get_long(handle_, key, &value) != CODES_SUCCESS || value == CODES_MISSING_LONG)
    return {};
  return value;
}

std::vector<double> GribMessage::numbers(const char* key) const {
  constexpr long kMostPoints = 100'000'000;
  if (number("numberOfDataPoints") > kMostPoints) {
    throw InputError("the grid is over the limit of 100 million points; cut it to the region");
  }
  std::size_t size = 0;
  check_grib(codes_get_size(handle_, key, &size));
  std::vector<double> values(size);
  check_grib(codes_get_double_array(handle_, key, values.data(), &size));
  return values;
}

Time GribMessage::time(const char* date_key, const char* time_key) const {
  const auto date = static_cast<int>(number(date_key).value_or(0));
  const long clock = number(time_key).value_or(0);
  const auto day = std::chrono::year{date / 10'000} / (date / 100 % 100) / (date % 100);
  if (!day.ok()) check_grib(CODES_DECODING_ERROR);
  return std::chrono::sys_days{day} + std::chrono::minutes{clock / 100 * 60 + clock % 100};
}

double GribMessage::value_at(std::size_t index) const {
  // The default, 9999, is a possible amount of radiation.
  constexpr double kNoValue = 1e30;
  check_grib(codes_set_double(handle_, "missingValue", kNoValue));
  const std::vector<double> values = numbers("values");
  if (index >= values.size()) check_grib(CODES_WRONG_GRID);
  return values[index] == kNoValue ? kMissing : values[index];
}

void for_each_grib_message(const InputFile& file,
                           const std::function<void(const GribMessage&)>& use) {
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  std::string held;
  if (file.bytes || file.path.extension() == ".gz") held = ByteStream(file).rest();
  const std::unique_ptr<std::FILE, CloseGribFile> stream(
      held.empty() ? std::fopen(file.path.c_str(), "rb")
                   : fmemopen(held.data(), held.size(), "rb"));
  if (!stream) throw InputError("the file cannot be opened; check its permissions");
  // NCEP packs both components of the wind into one message.
  codes_grib_multi_support_on(nullptr);
  while (true) {
    int status = CODES_SUCCESS;
    const std::unique_ptr<codes_handle, DeleteGribHandle> handle(
        codes_handle_new_from_file(nullptr, stream.get(), PRODUCT_GRIB, &status));
    check_grib(status);
    if (!handle) return;
    use(GribMessage(handle.get()));
  }
}

}  // namespace pampero::formats
