#include "formats/tables/long_table.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/error.h"
#include "formats/tables/row_times.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

bool names_a_device(std::string_view header) {
  std::vector<std::string> words = header_words(header);
  std::erase_if(words, [](const std::string& word) {
    return is_among(word, "id name no nr number code sn key nombre nome de do del");
  });
  return is_among(absl::StrJoin(words, ""),
                  "inverter inversor wechselrichter onduleur turbine turb wtg aerogenerador "
                  "aerogerador device dispositivo gerat site plant planta usina anlage park parque "
                  "farm station meter medidor asset serial");
}

}  // namespace

SeriesColumns::SeriesColumns(const Heading& heading, const TableOptions& options,
                             std::string_view place)
    : wanted_(wanted_cells(options)) {
  for (const auto& [header, cell] : options.where) {
    columns_.push_back(find_named_column(heading.header.cells, header, place, "where (--where)"));
  }
  for (const std::string& header : options.sum_over) {
    columns_.push_back(
        find_named_column(heading.header.cells, header, place, "sum_over (--sum-over)"));
  }
}

bool SeriesColumns::is_wanted(const RowReader& rows) const {
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    const std::string_view cell = rows.text(columns_[i]);
    if (cell != wanted_[i] && composed(cell) != wanted_[i]) return false;
  }
  return true;
}

void SeriesColumns::label(const RowReader& rows, Readings& readings) const {
  readings.where.clear();
  readings.device.clear();
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    std::string cell = composed(rows.text(columns_[i]));
    if (i < wanted_.size()) {
      readings.where.push_back(std::move(cell));
    } else {
      readings.device.append(i > wanted_.size() ? ", " : "").append(cell);
    }
  }
}

std::vector<std::string> wanted_cells(const TableOptions& options) {
  std::vector<std::string> cells;
  cells.reserve(options.where.size());
  for (const auto& [header, cell] : options.where) cells.push_back(composed(cell));
  return cells;
}

std::string advice_on_series(std::string_view header) {
  return fmt::format(
      "the file holds several sites or devices, which {0} tells apart; add them up with sum_over "
      "(--sum-over {0}), or take one with where (--where {0}=NAME)",
      quote(header));
}

void refuse_interleaved(const Heading& heading, std::span<const std::size_t> unused,
                        std::string_view place) {
  for (const std::size_t column : unused) {
    if (!names_a_device(heading.header.cell(column))) continue;
    std::set<std::string_view> names;
    std::size_t turns = 0;
    for (std::size_t row = 1; row < heading.sample.size(); ++row) {
      const std::string_view cell = heading.sample[row].cell(column);
      const std::string_view before = heading.sample[row - 1].cell(column);
      names.insert({cell, before});
      if (!cell.empty() && !before.empty() && cell != before) ++turns;
    }
    // A column of readings under such a header has many values, or stays at one for long.
    const std::size_t rows = heading.sample.size();
    if (2 * names.size() <= rows && 4 * turns >= 3 * rows &&
        names.size() * names.size() < 4 * rows) {
      throw InputError(fmt::format("{}: {}", place, advice_on_series(heading.header.cell(column))));
    }
  }
}

std::optional<std::string> find_series_header(RowReader rows, const TimeLayout& layout,
                                              const SeriesColumns& series,
                                              std::span<const std::size_t> unused) {
  constexpr std::size_t kTimesFollowed = 20;
  constexpr std::size_t kMostCells = 200'000;
  const RowTimes times(rows, layout);
  std::map<std::string, std::size_t> time_numbers;
  std::vector<std::set<std::pair<std::size_t, std::string>>> with_time(unused.size());
  std::vector<std::set<std::string>> alone(unused.size());
  for (std::size_t cells = 0; cells < kMostCells && rows.next();) {
    if (!series.is_wanted(rows)) continue;
    const std::string time = times.text();
    if (time_numbers.size() < kTimesFollowed) time_numbers.try_emplace(time, time_numbers.size());
    const auto known = time_numbers.find(time);
    if (known == time_numbers.end()) continue;
    for (std::size_t i = 0; i < unused.size(); ++i, ++cells) {
      const std::string cell(rows.text(unused[i]).substr(0, 100));
      with_time[i].emplace(known->second, cell);
      alone[i].insert(cell);
    }
  }
  // Names come again at each time, and readings do not.
  std::optional<std::string> best;
  std::pair<bool, std::size_t> best_rank;
  for (std::size_t i = 0; i < unused.size(); ++i) {
    if (with_time[i].size() <= time_numbers.size() || 2 * alone[i].size() > with_time[i].size())
      continue;
    const std::string_view header = rows.heading().header.cell(unused[i]);
    const std::pair rank{names_a_device(header), with_time[i].size()};
    if (rank <= best_rank) continue;
    best = header;
    best_rank = rank;
  }
  return best;
}

}  // namespace pampero::formats
