#include "formats/tables/row_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/numbers.h"
#include "formats/tables/words.h"
#include "formats/tables/workbook/workbook.h"

namespace pampero::formats {
namespace {

Heading find_heading_with(const InputFile& file, const std::vector<std::string_view>& keys,
                          const TableOptions& options) {
  const auto score = [&](std::span<const TextRow> rows) {
    return static_cast<int>(std::ranges::count_if(rows.front().cells, [&](const auto& cell) {
      return std::ranges::find(keys, to_key(cell)) != keys.end();
    }));
  };
  return find_heading(file, options.encoding, score,
                      fmt::format("the columns {}", fmt::join(keys, ", ")), {options.sheet});
}

std::string name_day(int day, int month) {
  static constexpr std::array kNames{"January",   "February", "March",    "April",
                                     "May",       "June",     "July",     "August",
                                     "September", "October",  "November", "December"};
  return fmt::format("{} {}", day, kNames.at(month - 1));
}

}  // namespace

RowReader::RowReader(const std::filesystem::path& path, const std::vector<std::string_view>& keys,
                     const TableOptions& options)
    : RowReader(open_input(path), keys, options) {}

RowReader::RowReader(const InputFile& file, const std::vector<std::string_view>& keys,
                     const TableOptions& options)
    : RowReader(file, find_heading_with(file, keys, options), options) {}

RowReader::RowReader(InputFile file, Heading heading, TableOptions options)
    : file_(std::move(file)),
      heading_(std::move(heading)),
      options_(std::move(options)),
      records_(open_body()) {
  records_.skip_to(file_.rows_from);
  for (const std::string& cell : heading_.header.cells) keys_.push_back(to_key(cell));
  if (!options_.time_zone.empty()) zone_ = TimeZone::named(options_.time_zone);
}

Records RowReader::open_body() const {
  Records body = heading_.sheet ? Records(heading_.sheet)
                                : Records(file_, options_.encoding, heading_.delimiter);
  while (body.line() < heading_.header.line && body.next()) continue;
  return body;
}

std::optional<std::size_t> RowReader::find(std::string_view key) const {
  if (std::ranges::count(keys_, key) > 1) {
    fail_at(heading_.header.line, fmt::format("two columns are named {}; remove one", quote(key)));
  }
  const auto found = std::ranges::find(keys_, key);
  if (found == keys_.end()) return std::nullopt;
  return found - keys_.begin();
}

std::size_t RowReader::need(std::string_view key) const {
  if (const auto column = find(key)) return *column;
  fail_at(heading_.header.line, fmt::format("the header needs a column {}", key));
}

bool RowReader::next() {
  while (records_.next()) {
    if (is_comment()) continue;
    if (std::ranges::equal(records_.cells(), heading_.header.cells)) {
      ++headers_passed_;
      continue;
    }
    // A note beside a sheet's table moves no cell.
    if (records_.cells().size() > heading_.width && !heading_.sheet) {
      fail(fmt::format("the row has {} cells and the header {}; put a cell that holds {} in quotes",
                       records_.cells().size(), heading_.width, quote({&heading_.delimiter, 1})));
    }
    return true;
  }
  return false;
}

bool RowReader::is_comment() const {
  const auto cells = records_.cells();
  // A site may be called "#3", but then its row is as wide as the others.
  return cells.front().starts_with('#') &&
         (cells.front().starts_with("# ") || cells.size() == 1 ||
          (!heading_.sheet && records_.width() != heading_.width));
}

double RowReader::number(std::size_t column, std::string_view cell) {
  if (cell.empty() || std::ranges::find(options_.missing, cell) != options_.missing.end()) {
    return kMissing;
  }
  const auto [with_point, with_comma] = read_number(cell);
  if (with_point && with_comma && *with_point != *with_comma) {
    return is_stored_number(kind(column)) || decimal_mark(column, cell) == '.' ? *with_point
                                                                               : *with_comma;
  }
  if (with_point) return *with_point;
  if (with_comma) return *with_comma;
  if (means_no_value(cell)) return kMissing;
  fail(
      fmt::format("{} under {} is not a number; correct it, or if it stands for no value, list it "
                  "in missing (--missing)",
                  quote(cell), quote(heading_.header.cell(column))));
}

char RowReader::decimal_mark(std::size_t column, std::string_view cell) {
  if (options_.decimal) return *options_.decimal;
  if (decimal_marks_.empty()) survey_decimal_marks();
  for (const Evidence& seen : {decimal_marks_[column], decimal_marks_.back()}) {
    if (seen.first != seen.second) return seen.first ? '.' : ',';
  }
  // Where commas part the cells, a bare point is a decimal point.
  if (!heading_.sheet && heading_.delimiter == ',' && cell.contains('.')) return '.';
  const auto [with_point, with_comma] = read_number(cell);
  fail(fmt::format("{} could be {} or {}; set decimal (--decimal) to point or comma",
                   quote(text(column)), *with_point, *with_comma));
}

void RowReader::survey_decimal_marks() {
  constexpr std::size_t kEnoughRows = 1000;
  decimal_marks_.resize(heading_.width + 1);
  Evidence& whole_file = decimal_marks_.back();
  Records body = open_body();
  for (std::size_t row = 0; body.next(); ++row) {
    if (row >= kEnoughRows && (whole_file.first || whole_file.second)) return;
    for (std::size_t i = 0; i < std::min(body.cells().size(), heading_.width); ++i) {
      if (is_stored_number(body.kind(i))) continue;
      auto [with_point, with_comma] = read_number(split_unit(body.cells()[i]).first);
      if (with_point && with_comma && most_.contains(i)) {
        // Even ten times too much may be a true spike, or a filler.
        const auto is_absurd = [&](double value) {
          return std::abs(value) > 10 * most_.at(i) && !looks_like_filler(value);
        };
        if (is_absurd(*with_point)) with_point.reset();
        if (is_absurd(*with_comma)) with_comma.reset();
      }
      if (with_point && !with_comma) whole_file.first = decimal_marks_[i].first = true;
      if (with_comma && !with_point) whole_file.second = decimal_marks_[i].second = true;
    }
  }
}

void RowReader::survey_date_order(std::size_t column) {
  surveyed_dates_ = true;
  Records body = open_body();
  while (!options_.date_order && body.next()) {
    if (column >= body.cells().size()) continue;
    const std::string_view cell = body.cells()[column];
    auto stamp = read_stamp(cell);
    if (const auto period = stamp ? std::nullopt : split_period(cell))
      stamp = read_stamp(period->first);
    if (!stamp || stamp->order_known) continue;
    if (!stamp->wall(DateOrder::kMonthFirst)) options_.date_order = DateOrder::kDayFirst;
    if (!stamp->wall(DateOrder::kDayFirst)) options_.date_order = DateOrder::kMonthFirst;
  }
}

WallTime RowReader::wall_time(const Stamp& stamp, std::size_t column) {
  if (!stamp.order_known && !options_.date_order) {
    if (!surveyed_dates_) survey_date_order(column);
    const auto day_first = stamp.wall(DateOrder::kDayFirst);
    const auto month_first = stamp.wall(DateOrder::kMonthFirst);
    if (!options_.date_order && day_first != month_first) {
      if (!day_first || !month_first) return day_first ? *day_first : *month_first;
      fail(fmt::format("{} could be {} or {}; set date_order (--date-order) to dmy or mdy",
                       quote(text(column)), name_day(stamp.day, stamp.month),
                       name_day(stamp.month, stamp.day)));
    }
  }
  const DateOrder order = options_.date_order.value_or(DateOrder::kDayFirst);
  if (const auto wall = stamp.wall(order)) {
    // A count of days in a cell with no date's format was read as if from 1900.
    const bool is_from_1904 = kind(column) == CellKind::kNumber &&
                              heading_.sheet->book->from_1904 &&
                              text(column).substr(0, text(column).find('.')).size() == 5;
    return *wall + std::chrono::days{is_from_1904 ? kDaysTo1904 : 0};
  }
  if (stamp.order_known) fail("the row's date does not exist; correct it");
  fail(
      fmt::format("{} is no date with the {} first, as the file's dates are read; correct it, or "
                  "set date_order (--date-order)",
                  quote(text(column)), order == DateOrder::kDayFirst ? "day" : "month"));
}

const TimeZone& RowReader::zone_of(const Clock& clock) {
  if (!clock.zone.empty()) {
    if (!named_zone_ || named_zone_->name() != clock.zone) named_zone_ = TimeZone::find(clock.zone);
    if (!named_zone_) fail(fmt::format("{} is not a time zone; correct it", quote(clock.zone)));
    return *named_zone_;
  }
  if (zone_) return *zone_;
  fail(
      "the file does not say its time zone; set time_zone (--time-zone) to UTC, to a zone such as "
      "America/Montevideo, or to an offset such as UTC-3");
}

Time RowReader::time(std::size_t column, std::string_view zone_name) {
  const auto stamp = read_stamp(text(column));
  if (!stamp) {
    fail(fmt::format("{} under {} is not a time; write it as 2020-04-01T12:30:00Z",
                     quote(text(column)), quote(heading_.header.cell(column))));
  }
  const WallTime wall = wall_time(*stamp, column);
  Clock clock = stamp->clock.value_or(Clock{});
  if (clock.zone.empty()) clock.zone = zone_name;
  if (clock.offset) return Time{wall.time_since_epoch() - *clock.offset};
  const TimeZone& zone = zone_of(clock);
  const auto [first, second, skipped, starts_jump] = zone.instants(wall);
  if (skipped || first != second) {
    fail(fmt::format("clocks in {} {} {}; write the times with their offsets", zone.name(),
                     skipped ? "never showed" : "twice showed", quote(text(column))));
  }
  return first;
}

std::string RowReader::place() const { return fmt::format("{}:{}", file_.path.string(), line()); }

bool RowReader::cut_short() const {
  return records_.unterminated() && records_.width() < heading_.header.cells.size();
}

void RowReader::fail(std::string_view problem) const {
  for (std::size_t column = 0; column < records_.cells().size(); ++column) {
    if (kind(column) != CellKind::kUncalculated || !problem.contains(text(column))) continue;
    fail_at(line(), fmt::format("the formula under {} has no stored value; open the workbook in a "
                                "spreadsheet, and save it",
                                quote(heading_.header.cell(column))));
  }
  fail_at(line(), problem);
}

void RowReader::fail_at(std::size_t line, std::string_view problem) const {
  throw InputError(fmt::format("{}:{}: {}", file_.path.string(), line, problem));
}

}  // namespace pampero::formats
