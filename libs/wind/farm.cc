#include "wind/farm.h"

#include <algorithm>
#include <array>
#include <utility>

namespace pampero::wind {
namespace {

/// In the order of Method.
constexpr std::array<std::string_view, 8> kMethodNames{
    "auto", "monte-carlo", "power-curve", "fir", "arx", "persistence", "nielsen", "climatology"};

}  // namespace

std::string_view name_of(Method method) { return kMethodNames.at(std::to_underlying(method)); }

std::optional<Method> parse_method(std::string_view name) {
  const auto found = std::ranges::find(kMethodNames, name);
  if (found == kMethodNames.end()) return std::nullopt;
  return static_cast<Method>(found - kMethodNames.begin());
}

bool has_distribution(Method method) {
  return method == Method::kAuto || method == Method::kMonteCarlo || method == Method::kClimatology;
}

}  // namespace pampero::wind
