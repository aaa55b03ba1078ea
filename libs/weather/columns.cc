#include "weather/columns.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "core/missing.h"

namespace pampero::weather {
namespace {

constexpr std::size_t kMostColumns = 24;

struct ColumnSurvey {
  std::size_t runs = 0;
  double count = 0;
  double sum = 0;
  double roots = 0;
  double least = std::numeric_limits<double>::max();
  double most = std::numeric_limits<double>::lowest();
  double dark_count = 0;
  double dark_sum = 0;

  void add(double value, double ghi) {
    if (is_missing(value)) return;
    ++count;
    sum += std::abs(value);
    roots += std::sqrt(std::abs(value));
    least = std::min(least, value);
    most = std::max(most, value);
    if (!(ghi < 0.5)) return;
    ++dark_count;
    dark_sum += std::abs(value);
  }

  [[nodiscard]] Column::Shape shape() const {
    if (dark_count > 0 && dark_sum / dark_count < 0.03 * sum / count) return Column::Shape::kSunlit;
    const bool sparse = least > -0.01 * most && roots * roots < 0.5 * sum * count;
    return sparse ? Column::Shape::kSparse : Column::Shape::kPlain;
  }
};

}  // namespace

double Column::shown(double value, double clear_ghi) const {
  if (shape == Shape::kSunlit) return value / (clear_ghi + 30);
  return shape == Shape::kSparse ? std::sqrt(std::abs(value)) : value;
}

std::vector<Column> choose_columns(std::span<const Table* const> runs,
                                   const std::function<bool(std::string_view)>& known) {
  std::map<std::string, ColumnSurvey> surveys;
  for (const Table* run : runs) {
    const auto ghi = run->column("ghi");
    for (const auto& [name, values] : run->columns) {
      if (known(name) || !run->has(name)) continue;
      ColumnSurvey& survey = surveys[name];
      ++survey.runs;
      for (std::size_t row = 0; row < values.size(); ++row) {
        survey.add(values[row], ghi.empty() ? kMissing : ghi[row]);
      }
    }
  }
  std::vector<Column> columns;
  for (const auto& [name, survey] : surveys) {
    // One that the newest run lacks would flag every forecast from now on.
    const bool wanted = 2 * survey.runs > runs.size() && survey.least < survey.most &&
                        runs.back()->has(name) && columns.size() < kMostColumns;
    if (wanted) columns.push_back({name, survey.shape()});
  }
  return columns;
}

std::string lacking(std::span<const Column> columns, const Table& run) {
  std::string names;
  for (const Column& column : columns) {
    if (!run.has(column.name)) names.append(names.empty() ? "" : ", ").append(column.name);
  }
  return names;
}

}  // namespace pampero::weather
