#include "formats/exports/power_timeline.h"

#include <algorithm>
#include <numeric>

#include "core/error.h"
#include "core/prediction.h"

namespace pampero::formats {

SpanEnergy::SpanEnergy(Pieces pieces) : pieces_(std::move(pieces)) {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const auto& [run, step] = pieces_[i].value;
    spreads_.emplace_back(*run, *step);
    if (i == 0 || run != pieces_[i - 1].value.run) stretches_.push_back({.begin = i});
    stretches_.back().end = i + 1;
  }
  for (Stretch& stretch : stretches_) {
    stretch.path_sums = sum_along_paths(stretch.begin, stretch.end);
  }
}

std::vector<double> SpanEnergy::sum_along_paths(std::size_t begin, std::size_t end) const {
  const int count = pieces_[begin].value.step->paths_size();
  if (end - begin < 2 || count < kLeastPaths) return {};
  std::vector<double> sums(count);
  std::vector<int> order(count);
  for (std::size_t i = begin; i < end; ++i) {
    const auto& paths = pieces_[i].value.step->paths();
    if (paths.size() != count) return {};
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int path) { return paths[path]; });
    for (int rank = 0; rank < count; ++rank) {
      sums[order[rank]] += spreads_[i].at((rank + 0.5) / count) * to_hours(pieces_[i].length);
    }
  }
  std::ranges::sort(sums);
  return sums;
}

Duration SpanEnergy::covered() const {
  Duration sum{0};
  for (const auto& piece : pieces_) sum += piece.length;
  return sum;
}

double SpanEnergy::mean() const {
  double sum = 0;
  for (const auto& [length, source] : pieces_) sum += source.step->mean() * to_hours(length);
  return sum;
}

double SpanEnergy::potential() const {
  double sum = 0;
  for (const auto& [length, source] : pieces_) {
    const v1::Step& step = *source.step;
    sum += (step.has_potential() ? step.potential() : step.mean()) * to_hours(length);
  }
  return sum;
}

std::string_view SpanEnergy::fallback_reason() const {
  for (const auto& [length, source] : pieces_) {
    if (!source.run->fallback_reason().empty()) return source.run->fallback_reason();
  }
  return {};
}

bool SpanEnergy::has_spread() const {
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    if (!spreads_[i].known() && pieces_[i].value.step->mean() != 0) return false;
  }
  return true;
}

bool SpanEnergy::reaches(double level) const {
  return std::ranges::all_of(
      spreads_, [&](const StepSpread& spread) { return !spread.known() || spread.reaches(level); });
}

bool SpanEnergy::is_widest() const {
  const auto is_uncertain = [](const StepSpread& spread) { return spread.at(1) > spread.at(0); };
  std::ptrdiff_t terms = 0;
  for (const Stretch& stretch : stretches_) {
    const auto uncertain = std::count_if(spreads_.begin() + stretch.begin,
                                         spreads_.begin() + stretch.end, is_uncertain);
    terms += stretch.path_sums.empty() ? uncertain : std::min<std::ptrdiff_t>(uncertain, 1);
  }
  return terms > 1;
}

double SpanEnergy::at(double level) const {
  double sum = 0;
  for (const Stretch& stretch : stretches_) {
    if (!stretch.path_sums.empty()) {
      sum += sorted_quantile(stretch.path_sums, level);
      continue;
    }
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      sum += spreads_[i].at(level) * to_hours(pieces_[i].length);
    }
  }
  return sum;
}

PowerTimeline::PowerTimeline(std::span<const v1::Forecast> runs) {
  std::vector<const v1::Forecast*> in_order;
  for (const v1::Forecast& run : runs) {
    require(run.variable() == v1::VARIABLE_POWER && run.site() == runs.front().site() &&
                run.step().seconds() > 0,
            "a timeline is made of one site's power, with its step");
    in_order.push_back(&run);
  }
  std::ranges::stable_sort(in_order, {},
                           [](const v1::Forecast* run) { return run->issue_time().seconds(); });
  for (const v1::Forecast* run : in_order) add(*run);
}

void PowerTimeline::add(const v1::Forecast& run) {
  for (const v1::Step& step : run.steps()) {
    const Time end = from_seconds(step.valid_time().seconds());
    steps_.set(end - Duration{run.step().seconds()}, end, {&run, &step});
  }
}

}  // namespace pampero::formats
