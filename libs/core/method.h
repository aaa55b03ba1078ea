#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace pampero {

enum class Method : std::uint8_t {
  kAuto,
  kFarnebackBlend,
  kBlockMatching,
  kLstm,
  kNar,
  kMonteCarlo,
  kPowerCurve,
  kFir,
  kArx,
  kPersistence,
  kSmartPersistence,
  kCliper,
  kClearSkyPersistence,
  kNielsen,
  kClimatology,
};

/// One way to forecast. A method that serves several kinds of input has a row for each.
struct MethodFacts {
  /// What a site is, and what it has.
  enum Need : std::uint8_t {
    kSun = 1,
    kPlant = 2,
    kFarm = 4,
    kImages = 8,
    kMeter = 16,
    kWeather = 32,
  };
  enum Trait : std::uint8_t {
    kLearns = 1,
    kHasDistribution = 2,
    /// It can run on a weather run alone, once it is fitted.
    kSimulates = 4,
  };

  Method method;
  std::string_view name;
  unsigned needs = 0;
  unsigned traits = 0;

  [[nodiscard]] constexpr bool needs_any(unsigned inputs) const { return (needs & inputs) != 0; }
  [[nodiscard]] constexpr bool is(Trait trait) const { return (traits & trait) != 0; }
};

/// Every method. A site takes the first row of its method's name whose needs it meets.
inline constexpr auto kMethods = [] {
  using enum Method;
  using enum MethodFacts::Need;
  using enum MethodFacts::Trait;
  return std::to_array<MethodFacts>({
      {kAuto, "auto", 0, kLearns | kHasDistribution | kSimulates},
      {kFarnebackBlend, "farneback-blend", kSun | kImages},
      {kBlockMatching, "block-matching", kSun | kImages},
      {kPersistence, "persistence", kSun | kImages},
      {kLstm, "lstm", kSun | kMeter, kLearns},
      {kNar, "nar", kSun | kMeter, kLearns},
      {kPowerCurve, "power-curve", kFarm | kWeather, kLearns | kSimulates},
      {kMonteCarlo, "monte-carlo", kFarm | kMeter | kWeather,
       kLearns | kHasDistribution | kSimulates},
      {kFir, "fir", kFarm | kMeter | kWeather, kLearns | kSimulates},
      {kArx, "arx", kFarm | kMeter | kWeather, kLearns},
      {kPersistence, "persistence", kMeter},
      {kSmartPersistence, "smart-persistence", kSun | kMeter, kLearns},
      {kCliper, "cliper", kSun | kMeter, kLearns},
      {kClearSkyPersistence, "clear-sky-persistence", kPlant | kMeter},
      {kNielsen, "nielsen", kFarm | kMeter, kLearns},
      {kClimatology, "climatology", kFarm | kMeter, kLearns | kHasDistribution},
  });
}();

[[nodiscard]] constexpr const MethodFacts& facts_of(Method method) {
  return *std::ranges::find(kMethods, method, &MethodFacts::method);
}

[[nodiscard]] constexpr std::string_view name_of(Method method) { return facts_of(method).name; }

[[nodiscard]] constexpr bool has_distribution(Method method) {
  return facts_of(method).is(MethodFacts::kHasDistribution);
}

[[nodiscard]] constexpr std::optional<Method> parse_method(std::string_view name) {
  const auto* found = std::ranges::find(kMethods, name, &MethodFacts::name);
  if (found == kMethods.end()) return std::nullopt;
  return found->method;
}

}  // namespace pampero
