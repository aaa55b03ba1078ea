#include <fmt/core.h>
#include <rapidcheck.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "core/resample.h"
#include "tests/libs/formats_tables/plain_text.h"
#include "tests/support/workbook.h"

namespace pampero::formats {
namespace {

/// RapidCheck reads this once, before its first check. A seed in the environment takes its place.
const int kSeeded = setenv("RC_PARAMS", "seed=20200401", 0);

int draw(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

/// One of the ways to write a table.
struct Dialect {
  char delimiter = ",;\t"[draw(0, 2)];
  bool decimal_comma = draw(0, 1) == 1;
  bool thousands = draw(0, 1) == 1;
  bool quoted = draw(0, 1) == 1 || (delimiter == ',' && (decimal_comma || thousands));
  int offset_hours = draw(-11, 12);
  int date_form = draw(0, 2);
  std::string line_end = std::vector<std::string>{"\n", "\r\n", "\r", "\n\n"}[draw(0, 3)];

  [[nodiscard]] std::string row(const std::string& first, const std::string& second) const {
    return fmt::format("{0}{1}{0}{2}{0}{3}{0}{4}", quoted ? "\"" : "", first, delimiter, second,
                       line_end);
  }

  [[nodiscard]] std::string stamp(Time time) const {
    const std::string iso = format_time(time + std::chrono::hours{offset_hours});
    const std::string year = iso.substr(0, 4);
    const std::string month = iso.substr(5, 2);
    const std::string day = iso.substr(8, 2);
    const std::array dates{iso.substr(0, 10), day + "." + month + "." + year,
                           month + "/" + day + "/" + year};
    return dates.at(date_form) + " " + iso.substr(11, 5);
  }

  [[nodiscard]] std::string number(int hundredths) const {
    const int whole = hundredths / 100;
    const std::string digits =
        thousands && whole >= 1000
            ? fmt::format("{}{}{:03}", whole / 1000, decimal_comma ? '.' : ',', whole % 1000)
            : std::to_string(whole);
    return fmt::format("{}{}{:02}", digits, decimal_comma ? ',' : '.', hundredths % 100);
  }
};

std::string as_utf16(std::string_view ascii) {
  std::string wide = "\xFF\xFE";
  for (const char c : ascii) wide += {c, '\0'};
  return wide;
}

TEST(ReaderProperty, AnyDialectInAnyOrderReadsAsTheCleanFile) {
  EXPECT_TRUE(rc::check([] {
    const Dialect dialect;
    Time time = from_seconds(1'500'000'000) + std::chrono::days{draw(0, 3000)};
    std::string clean = "time,power\n";
    std::vector<std::string> rows;
    for (int count = draw(1, 40); count > 0; --count) {
      time += std::chrono::minutes{10 * draw(1, 3)};
      const int hundredths = draw(0, 5) == 0 ? -1 : draw(0, 800'000);
      clean += fmt::format("{},{}\n", format_time(time),
                           hundredths < 0 ? "" : fmt::format("{:.10g}", hundredths / 1e5));
      const std::string row =
          dialect.row(dialect.stamp(time), hundredths < 0 ? "-9999" : dialect.number(hundredths));
      for (int copy = draw(1, 2); copy > 0; --copy)
        rows.insert(rows.begin() + draw(0, static_cast<int>(rows.size())), row);
    }
    std::string file = draw(0, 1) == 1 ? "Meter export" + dialect.line_end : "";
    file = std::accumulate(rows.begin(), rows.end(), file + dialect.row("Fecha", "POTENCIA (kW)"));
    const TableOptions options{
        .time_zone = fmt::format("UTC{:+}", dialect.offset_hours),
        .date_order = dialect.date_form == 2 ? DateOrder::kMonthFirst : DateOrder::kDayFirst};
    RC_ASSERT(plain_text(draw(0, 1) == 1 ? as_utf16(file) : file, options) == clean);
  }));
}

TEST(ReaderProperty, AWorkbookReadsAsItsText) {
  EXPECT_TRUE(rc::check([] {
    const bool from_1904 = draw(0, 1) == 1;
    const bool shares_strings = draw(0, 1) == 1;
    Time time = from_seconds(1'500'000'000) + std::chrono::days{draw(0, 3000)};
    std::string text = "time (UTC),power (kW)\n";
    std::string rows =
        "<row>" + testing::text_cell("time (UTC)") +
        (shares_strings ? R"(<c t="s"><v>0</v></c>)" : testing::text_cell("power (kW)")) + "</row>";
    for (int count = draw(1, 40); count > 0; --count) {
      time += std::chrono::minutes{10 * draw(1, 3)};
      const double value = draw(0, 8'000'000) / 1e3;
      const double day =
          static_cast<double>(to_seconds(time)) / 86'400 + (from_1904 ? 24'107 : 25'569);
      text += fmt::format("{},{}\n", format_time(time), value);
      rows +=
          "<row>" + testing::number_cell(day, draw(0, 1)) + testing::number_cell(value) + "</row>";
    }
    const std::string strings = "<si><r><t>power </t></r><r><t>(kW)</t></r></si>";
    RC_ASSERT(plain_text(testing::zipped(testing::workbook_parts(
                  "<sheetData>" + rows + "</sheetData>", strings, from_1904))) ==
              plain_text(text, {.decimal = '.'}));
  }));
}

TEST(ReaderProperty, TheCountersOfDevicesAddUpToThePlantsPower) {
  EXPECT_TRUE(rc::check([] {
    const int devices = draw(1, 4);
    const int hours = draw(3, 30);
    std::vector<int> totals(devices, 999'900);
    std::vector<std::string> rows;
    std::string expected = "-";
    for (int hour = 0; hour < hours; ++hour) {
      int sum = 0;
      for (int device = 0; device < devices; ++device) {
        const int energy = draw(10, 19);
        sum += energy;
        totals[device] = (totals[device] + energy) % 1'000'000;
        rows.insert(
            rows.begin() + draw(0, static_cast<int>(rows.size())),
            fmt::format("{},d{},{}\n", 1'700'000'000 + 3600 * hour, device, totals[device]));
      }
      if (hour > 0) expected += fmt::format(" {}", sum);
    }
    RC_ASSERT(powers_in(std::accumulate(rows.begin(), rows.end(),
                                        std::string("time,device,Energy (MWh)\n")),
                        {.sum_over = {"device"}, .energy = EnergyAs::kTotal}) == expected);
  }));
}

TEST(ReaderProperty, AChangeOfIntervalConservesEnergy) {
  EXPECT_TRUE(rc::check([] {
    const bool at_starts = draw(0, 1) == 1;
    Time time = from_seconds(3600L * draw(400'000, 480'000));
    std::string file = at_starts ? "start,Energy (MWh)\n" : "end,Energy (MWh)\n";
    double energy = 0;
    for (int part = draw(2, 3); part > 0; --part) {
      const std::chrono::minutes length{std::array{5, 10, 15, 30, 60}.at(draw(0, 4))};
      for (const Time end = time + std::chrono::hours{draw(13, 15)}; time < end; time += length) {
        const int value = draw(0, 50);
        energy += value;
        file += fmt::format("{},{}\n", format_time(at_starts ? time : time + length), value);
      }
    }
    Table table = plain_table(file, {.step = std::chrono::hours{1}, .energy = EnergyAs::kInterval});
    const auto& power = table.columns["power"];
    RC_ASSERT(std::abs(std::accumulate(power.begin(), power.end(), 0.0) * to_hours(table.interval) -
                       energy) < 1e-6);
  }));
}

/// Whole hours of power, with no gaps, that start on the hour.
Table draw_hours() {
  const std::array intervals{1, 5, 6, 10, 15, 20, 30, 60};
  Table table{.interval = std::chrono::minutes{intervals.at(draw(0, 7))}};
  const Time start = from_seconds(3600L * draw(400'000, 500'000));
  const Time end = start + std::chrono::hours{draw(1, 3)};
  for (Time time = start + table.interval; time <= end; time += table.interval) {
    table.time.push_back(time);
    table.columns["power"].push_back(draw(0, 1000));
  }
  return table;
}

Duration draw_step() { return std::chrono::minutes{std::array{4, 10, 15, 30, 60}.at(draw(0, 4))}; }

double energy_of(const Table& table) {
  const auto power = table.column("power");
  return std::accumulate(power.begin(), power.end(), 0.0) * to_hours(table.interval);
}

TEST(ResamplerProperty, EnergyIsConserved) {
  EXPECT_TRUE(rc::check([] {
    const Table table = draw_hours();
    RC_ASSERT(std::abs(energy_of(resample(table, draw_step())) - energy_of(table)) < 1e-6);
  }));
}

TEST(ResamplerProperty, AGapNeverPullsAMeanTowardsZero) {
  EXPECT_TRUE(rc::check([] {
    Table table = draw_hours();
    for (double& value : table.columns["power"]) value = value < 200 ? kMissing : 7;
    const Table steps = resample(table, draw_step());
    for (const double mean : steps.column("power"))
      RC_ASSERT(is_missing(mean) || std::abs(mean - 7) < 1e-9);
  }));
}

TEST(ResamplerProperty, AStepNeverSeesRowsThatStartAfterItEnds) {
  EXPECT_TRUE(rc::check([] {
    const Table table = draw_hours();
    const Duration step = draw_step();
    const Table start = table.slice(0, draw(1, static_cast<int>(table.size())));
    const Table all = resample(table, step);
    const Table early = resample(start, step);
    for (std::size_t row = 0; row < early.size() && early.time[row] <= start.time.back(); ++row) {
      RC_ASSERT(early.at("power", row) == all.at("power", row));
    }
  }));
}

}  // namespace
}  // namespace pampero::formats
