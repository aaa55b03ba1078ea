#include "formats/weather/model_field.h"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <utility>

#include "formats/tables/words.h"
#include "weather/row_means.h"

namespace pampero::formats {
namespace {

using FieldKind = ModelField::Kind;

bool is_light_field(std::string_view column) { return is_among(column, "ghi dni dhi direct"); }
bool is_water_field(std::string_view column) { return is_among(column, "precipitation snowfall"); }

bool is_gathered(const ModelField& field) {
  return field.kind == FieldKind::kMean || field.kind == FieldKind::kSum;
}

double sum_in(const ModelField& field, std::size_t place) {
  const auto seconds = static_cast<double>((field.to - field.from).count());
  return field.values[place] * (field.kind == FieldKind::kMean ? seconds : 1);
}

/// The time that one field covers, less any that an earlier one from the same start does.
struct Stretch {
  const ModelField* whole = nullptr;
  const ModelField* less = nullptr;

  [[nodiscard]] Time from() const { return less != nullptr ? less->to : whole->from; }
};

/// The shortest stretch that ends with one of `ending`.
Stretch shortest_stretch(const std::vector<const ModelField*>& ending,
                         const std::vector<const ModelField*>& before) {
  Stretch best{ending.front()};
  for (const ModelField* whole : ending) {
    if (whole->from >= best.from()) best = {whole};
    for (const ModelField* less : before) {
      const bool shortens =
          less->to > best.from() || (less->to == best.from() && best.less != nullptr);
      if (less->from == whole->from && shortens) best = {whole, less};
    }
  }
  return best;
}

/// Magnus's formula over water, with the constants of Alduchov and Eskridge (1996).
double humidity_of(double temperature, double dew_point) {
  const auto exponent = [](double celsius) { return 17.625 * celsius / (243.04 + celsius); };
  return std::min(100 * std::exp(exponent(dew_point) - exponent(temperature)), 100.0);
}

/// Fills in what a model gives only in parts, and removes the parts.
void combine_parts(Table& run) {
  const auto derive = [&](const char* name, const char* first, const char* second, auto formula) {
    const auto a = run.column(first);
    const auto b = run.column(second);
    if (run.columns.contains(name) || a.empty() || b.empty()) return;
    std::vector<double> values(a.size());
    std::ranges::transform(a, b, values.begin(), formula);
    run.columns[name] = std::move(values);
  };
  derive("ghi", "direct", "dhi", std::plus{});
  derive("dhi", "ghi", "direct", [](double all, double beam) { return std::max(all - beam, 0.0); });
  derive("humidity", "temperature", "dew_point", humidity_of);
  run.columns.erase("direct");
  run.columns.erase("dew_point");
}

}  // namespace

void turn_winds(std::vector<ModelField>& fields) {
  std::map<std::pair<std::string, Time>, ModelField*> north;
  for (ModelField& v : fields) {
    if (v.column.starts_with('v')) north[{v.column.substr(1), v.to}] = &v;
  }
  // From the end, so that of repeated fields the last are the pair.
  for (ModelField& u : fields | std::views::reverse) {
    if (u.rotation_rad.empty()) continue;
    const auto v = north.extract({u.column.substr(1), u.to});
    for (std::size_t place = 0; place < u.values.size(); ++place) {
      const double x = std::exchange(u.values[place], kMissing);
      if (v.empty()) continue;
      double& y = v.mapped()->values[place];
      const double cosine = std::cos(u.rotation_rad[place]);
      const double sine = std::sin(u.rotation_rad[place]);
      u.values[place] = cosine * x - sine * y;
      y = sine * x + cosine * y;
    }
    u.rotation_rad = {};
  }
}

FieldRun::FieldRun(Time issue_time, std::vector<ModelField> fields) : issue_time_(issue_time) {
  turn_winds(fields);
  std::set<Time> times;
  std::map<std::string, std::vector<ModelField>> by_column;
  for (ModelField& field : fields) {
    times.insert(field.to);
    by_column[field.column].push_back(std::move(field));
  }
  times_.assign(times.begin(), times.end());
  for (auto& [name, all] : by_column) {
    // Of light the mean is wanted, and of cloud the instant, where a model gives both.
    const bool is_flux = is_light_field(name) || is_water_field(name);
    if (is_flux ? std::ranges::any_of(all, is_gathered) : std::ranges::all_of(all, is_gathered)) {
      columns_[name] = spread(all);
      continue;
    }
    Rows& rows = columns_[name] = Rows(times_.size());
    for (ModelField& field : all) {
      if (is_gathered(field)) continue;
      if (field.kind == FieldKind::kInstant && is_light_field(name)) instant_light_.insert(name);
      rows[row_of(field.to)] = std::move(field.values);
    }
  }
}

std::size_t FieldRun::row_of(Time time) const {
  return std::ranges::lower_bound(times_, time) - times_.begin();
}

FieldRun::Rows FieldRun::spread(const std::vector<ModelField>& gathered) const {
  constexpr Duration kLongestAlone = std::chrono::hours{6};
  const bool is_water = is_water_field(gathered.front().column);
  // Light that covers several rows is shared evenly only while the sun moves little.
  const Duration longest_shared = is_water ? kLongestAlone : std::chrono::hours{1};
  std::map<Time, std::vector<const ModelField*>> by_end;
  for (const ModelField& field : gathered) {
    if (is_gathered(field) && field.from < field.to) by_end[field.to].push_back(&field);
  }

  Rows rows(times_.size());
  std::vector<const ModelField*> before;
  for (const auto& [end, ending] : by_end) {
    const Stretch stretch = shortest_stretch(ending, std::exchange(before, ending));
    const Duration length = end - stretch.from();
    const std::size_t first = row_of(stretch.from() + Duration{1});
    const std::size_t last = row_of(end);
    if ((last == 0 && length > kLongestAlone) || (first < last && length > longest_shared))
      continue;
    for (std::size_t row = first; row <= last; ++row) {
      const Duration own = times_[row] - (row > first ? times_[row - 1] : stretch.from());
      const double share = static_cast<double>(is_water ? own.count() : 1) / length.count();
      rows[row].resize(stretch.whole->values.size());
      for (std::size_t place = 0; place < rows[row].size(); ++place) {
        const double sum = sum_in(*stretch.whole, place) -
                           (stretch.less != nullptr ? sum_in(*stretch.less, place) : 0);
        // Packing rounds the sums, so that their difference at night can be just under zero.
        rows[row][place] = std::max(sum * share, 0.0);
      }
    }
  }
  return rows;
}

Table FieldRun::at(std::size_t index, const Location& place, Time until) const {
  Table run{.time = {times_.begin(), std::ranges::upper_bound(times_, until)}};
  run.issue_time.assign(run.size(), issue_time_);
  for (const auto& [name, rows] : columns_) {
    std::vector<double> values(run.size());
    for (std::size_t row = 0; row < run.size(); ++row) {
      values[row] = rows[row].empty() ? kMissing : rows[row][index];
    }
    if (std::ranges::all_of(values, is_missing)) continue;
    if (instant_light_.contains(name)) {
      values = weather::means_of_instants(run.time, values, weather::light_named(name), place);
    }
    run.columns[name] = std::move(values);
  }
  combine_parts(run);
  if (run.size() > 1) run.interval = run.time[1] - run.time[0];
  return run;
}

}  // namespace pampero::formats
