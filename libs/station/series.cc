#include "station/series.h"

namespace pampero::station {

std::optional<std::size_t> Series::place_of(Time time) const {
  const Duration since_edge = time - start + step / 2;
  if (since_edge < Duration{0} || since_edge >= span(size())) return std::nullopt;
  return since_edge / step;
}

std::vector<std::size_t> Series::readings(std::size_t origin, std::size_t count,
                                          double lowest_sun) const {
  const std::size_t reach = std::min<std::size_t>(origin, lookback(step) / step);
  std::vector<std::size_t> places;
  places.reserve(count);
  for (std::size_t back = 0; back <= reach && places.size() < count; ++back) {
    const Sample& sample = samples[origin - back];
    if (sample.has_index() && sample.cos_zenith > lowest_sun) places.push_back(origin - back);
  }
  return places;
}

std::size_t Series::daylight_steps(std::size_t from, std::size_t to, double lowest_sun) const {
  std::size_t count = 0;
  for (std::size_t place = from + 1; place <= to; ++place) {
    if (samples[place].lit() && samples[place].cos_zenith > lowest_sun) ++count;
  }
  return count;
}

std::size_t memory(Duration step) {
  return std::max<std::size_t>(32, std::chrono::hours{3} / step);
}

Duration lookback(Duration step) {
  return std::chrono::hours{20} + 2 * step * static_cast<std::int64_t>(memory(step));
}

}  // namespace pampero::station
