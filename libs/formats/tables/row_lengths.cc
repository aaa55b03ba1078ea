#include "formats/tables/row_lengths.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/resample.h"
#include "formats/tables/thin_steps.h"

namespace pampero::formats {
namespace {

/// Whether two gaps are the same but for a logger's wandering stamps.
bool is_same_gap(Duration one, Duration other) {
  return 20 * std::chrono::abs(one - other) <= other;
}

/// Rows `first` to `last` are evenly spaced.
struct Stretch {
  std::size_t first;
  std::size_t last;
  Duration spacing;
};

std::vector<Stretch> find_stretches(std::span<const Time> times, Duration usual, bool is_energy) {
  constexpr std::size_t kLeastGaps = 3;
  constexpr std::size_t kGapsBeyondChance = 12;
  std::vector<Stretch> stretches;
  std::set<Duration> certain{usual};
  std::size_t even_gaps = 0;
  for (std::size_t first = 0, last = 1; last < times.size(); first = last++) {
    const Duration gap = times[last] - times[first];
    while (last + 1 < times.size() && is_same_gap(times[last + 1] - times[last], gap)) ++last;
    // Rows cannot overlap, so the newest show a shorter interval at once.
    const bool has_just_begun =
        is_energy && last + 1 == times.size() && gap < usual && usual % gap == Duration{0};
    if (last - first < kLeastGaps && !has_just_begun) continue;
    const bool is_usual = 7 * std::min(gap, usual) > 5 * std::max(gap, usual);
    const Duration spacing =
        is_usual ? usual : usual_interval(times.subspan(first, last - first + 1));
    stretches.push_back({first, last, spacing});
    even_gaps += last - first;
    if ((is_energy && spacing < usual) || last - first >= kGapsBeyondChance)
      certain.insert(spacing);
  }
  const bool has_lost_none = even_gaps + 1 == times.size();
  std::erase_if(stretches, [&](const Stretch& stretch) {
    const bool is_at_an_end = stretch.first == 0 || stretch.last + 1 == times.size();
    return !certain.contains(stretch.spacing) && !(is_energy && has_lost_none && is_at_an_end);
  });
  return stretches;
}

/// The first row that has the interval of `after`. Rows may be lost between the two.
std::size_t first_row_of(const Stretch& after, const Stretch& before, std::span<const Time> times,
                         bool stamped_at_start) {
  const auto gap_before = [&](std::size_t row) { return times[row] - times[row - 1]; };
  const auto fits = [](Duration gap, Duration spacing) {
    return is_same_gap((gap + spacing / 2) % spacing + spacing / 2, spacing);
  };
  if (after.spacing < before.spacing) {
    std::size_t row = before.last;
    while (row < after.first && !is_same_gap(gap_before(row + 1), after.spacing)) ++row;
    return stamped_at_start || !fits(gap_before(row), before.spacing) ? row : row + 1;
  }
  std::size_t row = after.first;
  while (row > before.last && !is_same_gap(gap_before(row), before.spacing)) --row;
  return stamped_at_start && fits(gap_before(row + 1), after.spacing) ? row : row + 1;
}

}  // namespace

std::vector<Duration> lengths_by_spacing(std::span<const Time> times, Duration usual,
                                         bool stamped_at_start, bool is_energy) {
  const std::vector<Stretch> stretches = find_stretches(times, usual, is_energy);
  if (std::ranges::count(stretches, usual, &Stretch::spacing) == std::ssize(stretches)) return {};
  std::vector<Duration> lengths;
  for (std::size_t i = 1; i < stretches.size(); ++i) {
    const Stretch& before = stretches[i - 1];
    if (stretches[i].spacing == before.spacing) continue;
    lengths.resize(first_row_of(stretches[i], before, times, stamped_at_start), before.spacing);
  }
  lengths.resize(times.size(), stretches.back().spacing);
  return lengths;
}

std::vector<Duration> lengths_as_stated(Table& starts, std::span<const double> stated) {
  constexpr Duration kMinute{60};
  std::map<double, std::size_t> counts;
  for (const double seconds : stated) {
    if (seconds > 0) ++counts[seconds];
  }
  const Duration spacing = starts.interval = usual_interval(starts.time);
  if (counts.empty()) return {};
  const auto as_duration = [](double seconds) {
    return Duration{static_cast<std::int64_t>(seconds)};
  };
  const Duration usual = as_duration(
      std::ranges::max_element(counts, {}, [](const auto& c) { return c.second; })->first);
  const Duration unsaid =
      usual + kMinute == spacing && spacing >= 5 * kMinute ? kMinute : Duration{0};
  starts.interval = usual + unsaid;
  if (counts.size() == 1 || !starts.issue_time.empty()) return {};

  std::vector<Duration> lengths;
  for (std::size_t row = 0; row < starts.size(); ++row) {
    Duration length = stated[row] > 0 ? as_duration(stated[row]) + unsaid : starts.interval;
    if (length != starts.interval && row + 1 < starts.size()) {
      const Duration gap = starts.time[row + 1] - starts.time[row];
      if (gap < length || gap == length + kMinute) length = gap;
    }
    lengths.push_back(length);
  }
  if (std::ranges::count(lengths, starts.interval) == std::ssize(lengths)) return {};
  return lengths;
}

Table at_one_interval(const Table& table, std::span<const Duration> lengths, Duration interval,
                      Duration phase, std::vector<Time>& thin) {
  // `resample` lets a row reach back to the one before it, so each hole gets an empty row.
  Table whole{.interval = interval + Duration{1}};
  std::vector<std::size_t> places;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const Duration length = lengths.empty() ? table.interval : lengths[row];
    const Time end = table.time[row] - phase;
    if (whole.empty() || end - length > whole.time.back()) whole.time.push_back(end - length);
    places.push_back(whole.size());
    whole.time.push_back(end);
    whole.interval = std::max(whole.interval, length);
  }
  for (const auto& [name, values] : table.columns) {
    std::vector<double>& spaced = whole.columns[name] = std::vector(whole.size(), kMissing);
    for (std::size_t row = 0; row < values.size(); ++row) spaced[places[row]] = values[row];
  }
  Table means = resample(whole, interval);
  for (const Time time : thin_steps(whole, means)) thin.push_back(time + phase);
  for (Time& time : means.time) time += phase;
  return means;
}

}  // namespace pampero::formats
