#include "formats/inputs/growing_table.h"

#include <fstream>

#include "tests/libs/formats_tables/plain_text.h"

namespace pampero::formats {
namespace {

class GrowingTableTest : public ::testing::Test {
 protected:
  static constexpr int kDays = 15;
  static std::string days_of_minutes(const std::string& header, std::string_view after, int days) {
    return spaced_rows(header, after, 1, days * 1440, [](int row) { return 100 + row % 7; });
  }
  GrowingTable::News after_adding(std::string_view rows) {
    std::ofstream(path, std::ios::app) << rows;
    return table.read(findings);
  }

  testing::Scratch folder;
  std::string history = days_of_minutes("time,Power (kW)\n", "2025-05-01", kDays);
  std::filesystem::path path = folder.write("meter/b.csv", history);
  GrowingTable table{folder.path() / "meter", TableKind::kMeasurements, {}};
  Findings findings;
};

TEST_F(GrowingTableTest, AnAppendedRowIsReadWithoutTheHistory) {
  EXPECT_EQ(table.read(findings).plain.table.size(), kDays * 1440);
  for (const std::string_view row : {"2025-05-16T00:01:00Z,7", "00\n"}) {
    const auto [plain, unchanged_until] = after_adding(row);
    EXPECT_LT(plain.table.size(), 5 * 1440);
    EXPECT_GT(unchanged_until, testing::at("2025-05-15T23:50Z"));
    EXPECT_LT(unchanged_until, plain.table.time.back());
    EXPECT_DOUBLE_EQ(plain.table.columns.at("power").back(), row.ends_with('\n') ? 0.7 : 0.007);
  }
  folder.write("meter/c.csv", "time,Power (MW)\n2025-05-16T00:02:00Z,0.5\n");
  const auto news = table.read(findings);
  EXPECT_TRUE(news.unchanged_until);
  EXPECT_EQ(news.plain.table.columns.at("power").back(), 0.5);
}

TEST_F(GrowingTableTest, ACorrectionAnywhereReadsEverythingAgain) {
  static_cast<void>(table.read(findings));
  folder.write("meter/b.csv", history.replace(history.find(",100"), 4, ",500"));
  EXPECT_DOUBLE_EQ(table.read(findings).plain.table.at("power", 0), 0.5);
  EXPECT_FALSE(after_adding("2025-05-02T00:00:00Z,1\n").unchanged_until);
  EXPECT_FALSE(after_adding("2025-05-15T12:00:00Z,1\n").unchanged_until);
  folder.write("meter/a.csv", days_of_minutes("time,power (kW)\n", "2025-04-30", 1));
  EXPECT_EQ(table.read(findings).plain.table.size(), (kDays + 1) * 1440);
}

TEST_F(GrowingTableTest, AUnitThatChangedBeforeTheEndStillHolds) {
  std::ofstream(path, std::ios::app)
      << spaced_rows("time,Power (W)\n", "2025-05-16", 1, 6 * 1440, [](int) { return 100'000; });
  table = GrowingTable(path, TableKind::kMeasurements, {});
  const auto last_power = [](const GrowingTable::News& news) {
    return news.plain.table.columns.at("power").back();
  };
  EXPECT_DOUBLE_EQ(last_power(table.read(findings)), 0.1);
  EXPECT_DOUBLE_EQ(last_power(after_adding("2025-05-22T00:01:00Z,100\n")), 1e-4);
}

TEST_F(GrowingTableTest, AFaultyRowIsNamedByItsLine) {
  static_cast<void>(table.read(findings));
  EXPECT_INPUT_ERROR(after_adding("2025-05-16T00:01:00Z,many\n"), "b.csv:21602: \"many\"");
}

}  // namespace
}  // namespace pampero::formats
