#include "config/config.h"
#include "tests/support/files.h"

namespace pampero::config {
namespace {

Config with_site_table(std::string_view table) {
  const testing::Scratch folder;
  folder.write("sites.csv", table);
  return load(folder.write("pampero.yaml", "sites: sites.csv\n"));
}

TEST(SiteTable, ASpanishSpreadsheetGivesTheSameSites) {
  const Config config = with_site_table(
      "Plantas;;;;\r\nID;Tipo;Latitud;Longitud;Capacity (MW);Measurements\r\n"
      "Paysand\xFA;PV;-32,321;-58,075;9,5;live\r\n007;Wind;;;1.200,5;live\r\n");
  EXPECT_EQ(config.site("Paysandú").location->latitude, -32.321);
  EXPECT_EQ(config.site("Paysandú").capacity_mw, 9.5);
  EXPECT_EQ(config.site("007").capacity_mw, 1200.5);
}

TEST(SiteTable, AMistakeNamesItsLine) {
  const std::string header = "id,kind,latitude,longitude,measurements\n";
  EXPECT_INPUT_ERROR(with_site_table(header + "\na,station,north,5,live\n"),
                     "sites.csv:3: latitude");
  EXPECT_INPUT_ERROR(with_site_table(header + "\xD1\xEE\xEB\xED\xF6\xE5,station,1,5,live\n"),
                     "sites.csv:2: the text's encoding");
}

}  // namespace
}  // namespace pampero::config
