#include "sun/interval.h"

#include <algorithm>

namespace pampero::sun {

Interval::Interval(Time end, Duration length) : middle_(end - length / 2) {
  constexpr Duration kLongestPart = std::chrono::minutes{5};
  const auto parts =
      std::max<std::int64_t>(1, (length + kLongestPart - Duration{1}) / kLongestPart);
  path_.reserve(parts);
  for (std::int64_t part = 0; part < parts; ++part) {
    path_.push_back(ephemeris(end - length + length * (2 * part + 1) / (2 * parts)));
  }
}

void MeanSky::add(const Position& sun, const Irradiance& clear_sky, double share) {
  cos_zenith += share * sun.cos_zenith;
  extraterrestrial += share * sun.extraterrestrial();
  clear.ghi += share * clear_sky.ghi;
  clear.dni += share * clear_sky.dni;
  clear.dhi += share * clear_sky.dhi;
}

MeanSky mean_sky(const Interval& interval, const Observer& observer, const Turbidity& turbidity) {
  const double share = 1 / static_cast<double>(interval.path().size());
  const double linke = turbidity.at(interval.middle());
  MeanSky mean;
  for (const Ephemeris& moment : interval.path()) {
    const Position sun = observer.position(moment);
    if (sun.cos_zenith <= 0) continue;
    mean.add(sun, esra(sun, linke, observer.pressure_ratio()), share);
  }
  return mean;
}

MeanSky mean_sky(Time end, Duration length, const Location& location, const Turbidity& turbidity) {
  return mean_sky(Interval(end, length), Observer(location), turbidity);
}

}  // namespace pampero::sun
