#include "tools/pampero/command.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "core/error.h"

namespace pampero::cli {
namespace {

template <typename Parse>
auto parsed_option(const std::string& name, const std::optional<std::string>& text,
                   const Parse& parse, std::string_view example) -> decltype(parse(*text)) {
  if (!text) return std::nullopt;
  if (auto value = parse(*text)) return value;
  throw InputError(fmt::format("{}: \"{}\" is not {}", name, *text, example));
}

std::optional<double> parse_finite(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

}  // namespace

std::vector<std::string> Arguments::texts(const std::string& name) const {
  const auto found = given_.find(name);
  return found == given_.end() ? std::vector<std::string>{} : found->second;
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  return texts(name).back();
}

std::optional<Time> Arguments::time(const std::string& name) const {
  return parsed_option(name, text(name), parse_time,
                       "a date or a time with its zone, such as 2020-04-01T12:30:00Z");
}

std::optional<Duration> Arguments::duration(const std::string& name) const {
  return parsed_option(name, text(name), parse_duration, "a duration such as 30s, 10m, 4h or 7d");
}

std::optional<double> Arguments::number(const std::string& name) const {
  return parsed_option(name, text(name), parse_finite, "a number");
}

}  // namespace pampero::cli
