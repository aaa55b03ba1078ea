#include "formats/weather/grib_message.h"

#include <eccodes.h>
#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <map>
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
  std::vector<double> values;
  read_numbers(key, values);
  return values;
}

void GribMessage::read_numbers(const char* key, std::vector<double>& values) const {
  constexpr long kMostPoints = 100'000'000;
  if (number("numberOfDataPoints") > kMostPoints) {
    throw InputError("the grid is over the limit of 100 million points; cut it to the region");
  }
  std::size_t size = 0;
  check_grib(codes_get_size(handle_, key, &size));
  values.resize(size);
  check_grib(codes_get_double_array(handle_, key, values.data(), &size));
}

Time GribMessage::time(const char* date_key, const char* time_key) const {
  const auto date = static_cast<int>(number(date_key).value_or(0));
  const long clock = number(time_key).value_or(0);
  const auto day = std::chrono::year{date / 10'000} / (date / 100 % 100) / (date % 100);
  if (!day.ok()) check_grib(CODES_DECODING_ERROR);
  return std::chrono::sys_days{day} + std::chrono::minutes{clock / 100 * 60 + clock % 100};
}

std::optional<Duration> GribMessage::span(const char* count_key, const char* unit_key) const {
  // Code table 4.4 of GRIB 2, in seconds.
  static const std::map<long, long> kUnits{{0, 60},      {1, 3600},    {2, 86'400}, {10, 10'800},
                                           {11, 21'600}, {12, 43'200}, {13, 1}};
  const auto count = number(count_key);
  const auto unit = kUnits.find(number(unit_key).value_or(-1));
  if (!count || unit == kUnits.end()) return std::nullopt;
  return Duration{*count * unit->second};
}

std::pair<Time, Time> GribMessage::period() const {
  const Time issue = issue_time();
  // ecCodes' own steps are whole hours, and it prints errors about any others.
  if (number("edition") == 2) {
    const auto start = span("forecastTime", "indicatorOfUnitOfTimeRange");
    const auto length = number("typeOfStatisticalProcessing")
                            ? span("lengthOfTimeRange", "indicatorOfUnitForTimeRange")
                            : Duration{0};
    if (start && length) return {issue + *start, issue + *start + *length};
  }
  const Time valid = time("validityDate", "validityTime");
  const long start = number("startStep").value_or(0);
  const long end = number("endStep").value_or(0);
  return {start < end && end > 0 ? issue + (valid - issue) * start / end : valid, valid};
}

std::vector<double> GribMessage::values_at(std::span<const std::size_t> indices,
                                           std::vector<double>& scratch) const {
  // The default, 9999, is a possible amount of radiation.
  constexpr double kNoValue = 1e30;
  check_grib(codes_set_double(handle_, "missingValue", kNoValue));
  read_numbers("values", scratch);
  std::vector<double> values;
  values.reserve(indices.size());
  for (const std::size_t index : indices) {
    if (index >= scratch.size()) check_grib(CODES_WRONG_GRID);
    values.push_back(scratch[index] == kNoValue ? kMissing : scratch[index]);
  }
  return values;
}

void for_each_grib_message(const InputFile& file,
                           const std::function<void(const GribMessage&)>& use) {
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  const bool is_packed =
      file.bytes ? file.bytes->starts_with("\x1f\x8b") : file.path.extension() == ".gz";
  const auto held =
      is_packed ? std::make_shared<const std::string>(ByteStream(file).rest()) : file.bytes;
  const std::unique_ptr<std::FILE, CloseGribFile> stream(
      held ? fmemopen(const_cast<char*>(held->data()), held->size(), "rb")
           : std::fopen(file.path.c_str(), "rb"));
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
