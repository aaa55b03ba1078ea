#include <fmt/core.h>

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

TEST(SiteTable, TheOwnersColumnsArePassedOverButASlipIsNot) {
  const std::string start = "id;kind;latitude;longitude;capacity_mw;measurements;";
  const std::string site = "\na;pv;1;5;9;live;";
  const Config config =
      with_site_table(start + "Site;Owner;Notes;Notes;Price" + site + "Roof;Acme;x;y;1.500\n");
  EXPECT_EQ(config.site("a").capacity_mw, 9);
  for (const std::string slip : {"tilt_dg", "tilt_rad", "capacity_kw", "setp", "wether"}) {
    EXPECT_INPUT_ERROR(with_site_table(fmt::format("{}{}{}5\n", start, slip, site)),
                       "unknown key \"" + slip);
  }
  EXPECT_INPUT_ERROR(with_site_table(start + "capacity_mw" + site + "5\n"),
                     "two columns stand for");
}

TEST(SiteTable, NamesThatDifferOnlyInNormalFormAreOne) {
  const testing::Scratch folder;
  const std::string one = "id,kind,capacity_mw,measurements\nPaysandu\u0301,wind,9,live\n";
  folder.write("sites.csv", one);
  const Config config = load(folder.write(
      "pampero.yaml", "sites: sites.csv\nportfolios: [{id: all, sites: [Paysand\u00FA]}]\n"));
  EXPECT_EQ(config.portfolios.at(0).sites.at(0), config.sites.at(0).id);
  EXPECT_INPUT_ERROR(with_site_table(one + "Paysand\u00FA,wind,9,live\n"),
                     "another site has this id");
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
