#include "tests/libs/formats_tables/plain_text.h"

namespace pampero::formats {
namespace {

using namespace std::chrono_literals;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::DoubleEq;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::SizeIs;

constexpr std::string_view kMay = "2025-05-01";
auto always(int value) {
  return [=](int) { return value; };
}

std::string hourly(std::string header, const std::vector<std::string>& cells) {
  return spaced_rows(std::move(header), kMay, 60, static_cast<int>(cells.size()),
                     [&](int row) { return cells[row]; });
}

/// A steady 4 MW: a day of hours, then a day of quarters.
std::string hours_then_quarters() {
  return spaced_rows("time,Energy (kWh)\n", kMay, 60, 24, always(4000)) +
         spaced_rows("", "2025-05-02", 15, 96, always(1000));
}

TEST(ChangedInterval, EnergyIsOfEachRowsOwnInterval) {
  Findings findings;
  EXPECT_THAT(plain_table(hours_then_quarters(), {}, &findings).columns["power"],
              AllOf(SizeIs(48), Each(DoubleEq(4))));
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("96 of 15m from 2025-05-02T00:15")));

  const std::string by_starts =
      spaced_rows("start,Energie (kWh)\n", "2025-04-30T23:45Z", 15, 96, always(1000)) +
      spaced_rows("", "2025-05-01T23:00Z", 60, 24, always(4000));
  EXPECT_THAT(plain_table(by_starts).columns["power"], AllOf(SizeIs(48), Each(DoubleEq(4))));
}

TEST(ChangedInterval, RowsLongerThanTheStepAreLeftOutAndShorterOnesKeepTheirDetail) {
  Findings findings;
  const Table fine = plain_table(hours_then_quarters(), {.step = 15min}, &findings);
  EXPECT_EQ(fine.size(), 96);
  EXPECT_EQ(fine.time.front(), testing::at("2025-05-02T00:15Z"));
  EXPECT_THAT(findings.warnings,
              ElementsAre(HasSubstr("longer than the step of 15m are left out")));
  EXPECT_EQ(plain_table(hours_then_quarters(), {.step = 1h}).interval, 15min);
}

TEST(ChangedInterval, TheFirstShorterRowShowsIt) {
  EXPECT_EQ(powers_in(hourly("time,Energy (MWh)\n", {"4", "4", "4", "4"}) + "2025-05-01T04:30Z,3\n",
                      {.step = 1h}),
            "4 4 4 4 4 4 4 4 6");
}

TEST(ChangedInterval, AFewLostRowsAreNoOtherInterval) {
  const std::string file = spaced_rows("time,Energy (MWh)\n", kMay, 15, 8, always(1)) +
                           spaced_rows("", "2025-05-01T02:00Z", 30, 4, always(1)) +
                           spaced_rows("", "2025-05-01T04:00Z", 15, 8, always(1));
  EXPECT_THAT(plain_table(file).columns["power"], AllOf(SizeIs(20), Each(DoubleEq(4))));
}

TEST(Periods, TheEndIsTheStampWhateverTheColumnsAreCalled) {
  for (const std::string header : {"Datum von,Datum bis", "Desde,Hasta", "t1,t2"}) {
    EXPECT_EQ(plain_text(header + ",Energy (MWh)\n2025-03-14T05:00Z,2025-03-14T06:00Z,5\n"
                                  "2025-03-14T06:00Z,2025-03-14T07:00Z,6\n"),
              "time,power\n2025-03-14T06:00:00Z,5\n2025-03-14T07:00:00Z,6\n")
        << header;
  }
}

TEST(Periods, AZoneInTheCellHoldsThroughAChangeOfClocks) {
  EXPECT_EQ(plain_text("MTU,Energy (MWh)\n14.03.2025 05:00 - 14.03.2025 06:00 (UTC),5\n"),
            "time,power\n2025-03-14T06:00:00Z,5\n");
  EXPECT_EQ(
      plain_text("MTU,Energy (MWh)\n30.03.2025 01:30 - 30.03.2025 01:45 (CET/CEST),1\n"
                 "30.03.2025 01:45 - 30.03.2025 03:00 (CET/CEST),2\n"
                 "30.03.2025 03:00 - 30.03.2025 03:15 (CET/CEST),3\n"),
      "time,power\n2025-03-30T00:45:00Z,4\n2025-03-30T01:00:00Z,8\n2025-03-30T01:15:00Z,12\n");
}

TEST(Periods, ADayOf25HoursKeepsThemAllInOrder) {
  for (const bool repeats_two : {true, false}) {
    std::string file = "Delivery Date,Hour Ending,Power (MW)\n";
    std::string expected = "time,power\n";
    for (int number = 1; number <= 25; ++number) {
      file += repeats_two ? fmt::format("2024-11-03,{:02}:00,{}\n",
                                        number > 2 ? number - 1 : number, number)
                          : fmt::format("2024-11-03,{0},{0}\n", number);
      expected += fmt::format("{},{}\n",
                              format_time(testing::at("2024-11-03T05:00Z") + number * 1h), number);
    }
    EXPECT_EQ(plain_text(file, {.time_zone = "America/Chicago"}), expected) << file;
  }
}

TEST(OnChange, AValueHoldsUntilTheNextRowAndAStatedGapIsMissing) {
  const std::string file =
      "time,power,temperature\n2025-05-01T00:00Z,2,9\n2025-05-01T01:30Z,6,\n2025-05-01T01:37Z,,8\n"
      "2025-05-01T03:00Z,NaN,\n2025-05-01T04:00Z,1,\n2025-05-01T05:00Z,0,\n";
  EXPECT_EQ(powers_in(file, {.stamp = StampAt::kChange, .interval = 1h}), "2 4 6 - 1");
  Findings findings;
  plain_table(file, {}, &findings);
  EXPECT_THAT(findings.warnings, Contains(HasSubstr("set stamp (--stamp) to change")));
}

TEST(Counter, ItsRisesAreThePower) {
  const std::string header = "time,Zählerstand (MWh)\n";
  const TableOptions total{.energy = EnergyAs::kTotal};
  Findings findings;
  EXPECT_EQ(powers_in(hourly(header, {"700", "703", "706", "0", "3", "6"}), total, &findings),
            "- 3 3 - 3 3");
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("1 at a reset")));
  EXPECT_EQ(powers_in(hourly(header, {"99994", "99997", "1", "4"}), total), "- 3 4 3");
  EXPECT_EQ(powers_in(hourly(header, {"65530", "65533", "1", "4"}), total), "- 3 4 3");
  // The meter cannot be reached; and it is replaced by one that has run before.
  EXPECT_EQ(powers_in(hourly(header, {"700", "703", "0", "0", "712", "715"}), total),
            "- 3 - - - 3");
  EXPECT_EQ(powers_in(hourly(header, {"700", "703", "706", "9000", "9003"})), "- 3 3 - 3");
}

TEST(Counter, ADayOfRisesShowsItAndAFewAreAskedAbout) {
  const auto rising = [](int row) { return 2 * row; };
  EXPECT_EQ(plain_table(spaced_rows("time,Energy (MWh)\n", kMay, 60, 24, rising)).at("power", 23),
            2);
  const std::string few = spaced_rows("time,Total yield (MWh)\n", kMay, 60, 5, rising);
  EXPECT_INPUT_ERROR(plain_table(few), "set energy (--energy) to total or interval");
  EXPECT_EQ(powers_in(few, {.energy = EnergyAs::kInterval}), "0 2 4 6 8");
}

TEST(Counter, ItGoesOnFromOneFileIntoTheNext) {
  const testing::Scratch folder;
  folder.write("a.csv", "time,E-Total (MWh)\n2025-05-01T01:00Z,10\n2025-05-01T02:00Z,11\n");
  folder.write("b.csv", "time,E-Total (MWh)\n2025-05-01T03:00Z,13\n");
  Findings findings;
  EXPECT_EQ(read_table(folder.path(), TableKind::kAny, {}, findings).table.at("power", 2), 2);
}

TEST(RowUnits, AUnitBesideTheValueHoldsForItsRow) {
  EXPECT_EQ(powers_in(hourly("time,power,unit\n", {"850,kW", "2,MW", "-9999,MW"})), "0.85 2 -");
  EXPECT_EQ(powers_in(hourly("time,Einheit,Value\n", {"kWh,850", "MWh,2"})), "0.85 2");
  EXPECT_EQ(powers_in(hourly("time,power\n", {"850 kW", "1.5 MW", "20W"})), "0.85 1.5 2e-05");
  EXPECT_INPUT_ERROR(plain_table(hourly("time,power,unit\n", {"1,kW", "1,kWh"})),
                     ":3: \"power\" changes here from kW to kWh");
  EXPECT_INPUT_ERROR(plain_table(hourly("time,power,unit\n", {"1,kvar"})),
                     "no known unit of power");
}

TEST(RowUnits, ASecondHeaderMayChangeTheUnitButNotTheColumns) {
  const std::string start = "time,Power (kW),ghi\n2025-05-01T01:00Z,1000,5\n";
  EXPECT_EQ(powers_in(start + "time,Power (MW),ghi\n2025-05-01T02:00Z,2,5\n"
                              "time,Power (kW),ghi\n2025-05-01T03:00Z,3000,5\n"),
            "1 2 3");
  EXPECT_INPUT_ERROR(plain_table(start + "time,ghi,Power (kW)\n"), "where the first has \"ghi\"");
}

TEST(RowUnits, AnUnstatedChangeOfUnitIsRefused) {
  const std::string file = spaced_rows("time,Power (kW)\n", kMay, 60, 96, [](int row) {
    return (row < 48 ? 1 : 1000) * (2 + row % 5);
  });
  EXPECT_INPUT_ERROR(plain_table(file),
                     "at about 2025-05-03T01:00:00Z the power changes by a thousand");
  EXPECT_EQ(plain_table(file, {.units = {{"power", "kW"}}}).size(), 96);
}

TEST(Sign, NegativeGenerationIsReportedUntilItIsStated) {
  const std::string file = spaced_rows("time,power (kW)\n", kMay, 60, 12, always(-999));
  Findings findings;
  EXPECT_THAT(plain_table(file, {.sign = Sign::kNegative}, &findings).columns["power"],
              Each(DoubleEq(0.999)));
  EXPECT_THAT(findings.warnings, IsEmpty());
  plain_table(spaced_rows("time,power\n", kMay, 60, 12, always(-3)), {}, &findings);
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("set sign (--sign) to negative")));
}

constexpr std::string_view kInverters =
    "time,Gerät,power,temperature\n"
    "2025-05-01T01:00Z,A,1,10\n2025-05-01T01:00Z,Ú,2,20\n2025-05-01T01:00Z,Total,3,\n"
    "2025-05-01T02:00Z,A,1,10\n2025-05-01T02:00Z,Total,1,\n"
    "2025-05-01T03:00Z,A,3,10\n2025-05-01T03:00Z,Ú,4,20\n2025-05-01T03:00Z,Total,7,\n"
    "2025-05-01T04:00Z,A,3,10\n2025-05-01T04:00Z,Ú,5,20\n2025-05-01T04:00Z,Total,8,\n";

TEST(LongTable, PowerIsAddedUpWhereEveryDeviceHasIt) {
  Findings findings;
  EXPECT_EQ(powers_in(kInverters, {.sum_over = {"Gerät"}}, &findings), "3 - 7 8");
  EXPECT_THAT(findings.warnings, AllOf(Contains(HasSubstr("4 rows of \"Total\" are left out")),
                                       Contains(HasSubstr("left out at 1 of 4 times"))));
  EXPECT_THAT(plain_table(kInverters, {.sum_over = {"2"}}).columns["temperature"],
              ElementsAre(15, 10, 15, 15));
  EXPECT_EQ(powers_in(kInverters, {.where = {{"Gerät", "U\u0301"}}}), "2 4 5");
}

TEST(LongTable, WithNoOptionTheErrorNamesTheColumn) {
  EXPECT_INPUT_ERROR(plain_table(kInverters), "--sum-over \"Gerät\"");
  EXPECT_INPUT_ERROR(plain_table(hourly("time,code,power\n", {"7,1", "7,2", "7,3"}) +
                                 hourly("", {"8,4", "8,5", "8,6"})),
                     "--sum-over \"code\"");
  // No two rows share a stamp here.
  const std::string staggered = spaced_rows("time,Turbine,power\n", kMay, 1, 12,
                                            [](int row) { return fmt::format("T{},1", row % 2); });
  EXPECT_INPUT_ERROR(plain_table(staggered), "--sum-over \"Turbine\"");
}

TEST(LongTable, OneReadingServesEverySiteAndOneSitesFaultStopsNoOther) {
  const testing::Scratch folder;
  const auto path =
      folder.write("all.csv", hourly("time,site,power\n", {"a,1", "b,2", "c,many", "a,3"}));
  const auto of = [](const char* site) { return TableOptions{.where = {{"site", site}}}; };
  const LongTable table(path, TableKind::kMeasurements, of("a"));
  Findings findings;
  EXPECT_INPUT_ERROR(table.pick(of("c"), findings), "all.csv:4: \"many\"");
  std::filesystem::remove(path);
  EXPECT_THAT(table.pick(of("a"), findings).front().table.columns["power"], ElementsAre(1, 3));
  EXPECT_THAT(table.pick(of("b"), findings).front().table.columns["power"], ElementsAre(2));
  EXPECT_TRUE(table.pick(of("d"), findings).front().table.empty());
  EXPECT_THAT(findings.warnings,
              ElementsAre(HasSubstr("no rows of data with \"d\" under \"site\"")));
}

TEST(LeftOut, RepeatedRowsAreCounted) {
  Findings findings;
  plain_table(hourly("time,power\n", {"1", "2"}) + hourly("", {"1", "2"}), {}, &findings);
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("2 row(s) repeat")));
}

}  // namespace
}  // namespace pampero::formats
