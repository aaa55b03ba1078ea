#include "formats/tables/byte_stream.h"
#include "formats/tables/column_names.h"
#include "formats/tables/limits.h"
#include "tests/libs/formats_tables/plain_text.h"

namespace pampero::formats {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const TableOptions kInUtc{.time_zone = "UTC"};
const TableOptions kInMadrid{.time_zone = "Europe/Madrid"};

constexpr std::string_view kClean =
    "time,ghi\n2020-04-13T23:00:00Z,1000.5\n2020-04-14T00:00:00Z,7\n";

TEST(ReadTable, EveryWayToWriteTheTimeGivesTheSameRows) {
  for (const std::string_view file : {
           "time,ghi\n2020-04-13T20:00-03:00,1000.5\n2020-04-14 05:30:00.0+0530,7\n",
           "time,ghi\n2020-04-14 01:00 CEST,1000.5\n2020-04-14 02:00 Europe/Madrid,7\n",
           "time,ghi\n1586818800,1000.5\n1586822400000,7\n",
           "time_utc,ghi\n202004132300,1000.5\n20200414:0000,7\n",
           "time (GMT),ghi\n43934.95833,1000.5\n43935,7\n",
           "Date,Time (UTC),ghi\n13/04/2020,23:00,1000.5\n,24:00,7\n",
           "Data,Hora UTC,ghi\n2020/04/13,2300 UTC,1000.5\n2020/04/14,0000 UTC,7\n",
           "Fecha,Hora (UTC-3),ghi\n13-abr-2020,20,1000.5\n13 de abril de 2020,21,7\n",
           "DATE (MM/DD/YYYY),MST,ghi\n04/13/2020,4:00 PM,1000.5\n04/13/2020,5:00 p. m.,7\n",
           "Year,DOY,MST,ghi\n2020,104,1600,1000.5\n2020,104,1700,7\n",
           "Source,Time "
           "Zone,Elevation\nX,-7,9\nYear,Month,Day,Hour,Minute,ghi\n2020,4,13,16,0,1000.5\n2020,4,"
           "13,17,0,7\n",
           "Zona horaria: America/Montevideo\n\nFECHA,GHI\n13.04.2020 20:00,1000.5\n13.04.2020 "
           "21:00,7\n",
           "local time,UTC time,ghi\n2020-04-14 01:00,2020-04-13 23:00,1000.5\n2020-04-14 "
           "02:00,2020-04-14,7\n",
           "period_start,ghi\n2020-04-13T22:00Z,1000.5\n2020-04-13T23:00Z,7\n",
           "date,interval (UTC),ghi\n2020-04-13,22:00-23:00,1000.5\n2020-04-13,23:00-24:00,7\n",
           "# Time reference: UT\n# "
           "period;ghi\n2020-04-13T22:00/2020-04-13T23:00;1000.5\n2020-04-13T23:00/"
           "2020-04-14T00:00;7\n",
       }) {
    EXPECT_EQ(plain_text(file), kClean) << file;
  }
}

TEST(ReadTable, EveryLayoutGivesTheSameRows) {
  for (const std::string_view file : {
           "\xEF\xBB\xBFTIME;GHI;\r\n;;\r\n2020-04-13T23:00Z;1.000,5;\r\n2020-04-14T00:00Z;7;\r\n",
           "time\tghi\r2020-04-13T23:00Z\t1 000,5\r2020-04-14T00:00Z\t+7",
           "\"time\",note,\"ghi\"\n2020-04-13T23:00Z,\"two\nlines, "
           "\"\"quoted\"\"\",\"1,000.5\"\n2020-04-14T00:00Z,,7e0\n",
           "time   ghi\n 2020-04-13T23:00Z 1000.5\n 2020-04-14T00:00Z    7\n",
           "Plant "
           "report,,\n,time,ghi\n1,2020-04-14T00:00Z,7\n2,2020-04-13T23:00Z,1000.5\n,time,ghi\n3,"
           "2020-04-14T00:00Z,7\n,Total,9\n",
           "time;Radia\xE7\xE3o global "
           "(kJ/m\xB2)\n2020-04-13T23:00Z;3601,8\n2020-04-14T00:00Z;25,2\n",
           "TOA5,x\nTIMESTAMP,Slr_Avg\nTS,kW/"
           "m^2\n,Avg\n2020-04-13T23:00Z,1.0005\n2020-04-14T00:00Z,0.007\n",
       }) {
    EXPECT_EQ(plain_text(file), kClean) << file;
  }
}

TEST(ReadTable, HeadersNameTheirVariables) {
  for (const auto& [header, variable] : std::vector<std::pair<std::string, std::string>>{
           {"Irradiancia global horizontal (W/m2)", "ghi"},
           {"Irradiancia en el plano", "gti"},
           {"Direct_Wm2_Avg", "dni"},
           {"Rad. difusa", "dhi"},
           {"Clearsky GHI", "clear_sky_ghi"},
           {"LV ActivePower (kW)", "power"},
           {"Geração (MWh)", "power"},
           {"Consigna", "setpoint"},
           {"VENTO, VELOCIDADE HORARIA (m/s)", "wind_speed"},
           {"Dirección del viento", "wind_direction"},
           {"AirTC_Avg", "temperature"},
           {"100u", "u100"},
           {"direct_radiation", ""},
           {"Module Temp (°C)", ""},
           {"Potencia reactiva", ""},
           {"WS_ms_Std", ""},
           {"Power (%)", ""},
           {"ROUND(A.POWER,0)", ""},
           {"wind_speed_850hPa", ""},
           {"pressure_msl", ""}}) {
    EXPECT_EQ(interpret_header(header, "").variable, variable) << header;
  }
}

TEST(ReadTable, UnitsAndCompassPointsAreConverted) {
  EXPECT_EQ(plain_text("start,end,Energy (kWh),Temp (°F),Wind speed (km/h),Wind direction\n"
                       "2020-04-01T12:00Z,2020-04-01T12:15Z,500,50,36,SO\n"),
            "time,power,temperature,wind_speed,wind_direction\n2020-04-01T12:15:00Z,2,10,10,225\n");
}

TEST(ReadTable, AFillerIsMissingOnlyWhereItCannotBeAReading) {
  EXPECT_EQ(plain_text("time,ghi,power (kW),wind_speed\n2020-04-01T12:00Z,999.9,-99,999.9\n"
                       "2020-04-01T13:00Z,-9999,9999,n/a\n2020-04-01T14:00Z,9999,-9999.9,\n"),
            "time,ghi,power,wind_speed\n2020-04-01T12:00:00Z,999.9,-0.099,\n"
            "2020-04-01T13:00:00Z,,9.999,\n2020-04-01T14:00:00Z,,,\n");
}

TEST(ReadTable, ALaterCellSettlesAnAmbiguousOne) {
  EXPECT_THAT(plain_text("time;power\n03/04/2019 12:00;1.500\n13/04/2019 12:00;2,5\n", kInUtc),
              HasSubstr("2019-04-03T12:00:00Z,1500\n"));
  EXPECT_THAT(plain_text("time;ghi\n2020-04-01T12:00Z;523,125\n"), HasSubstr(",523.125\n"));
}

TEST(ReadTable, WhatIsAmbiguousNamesItsLineAndItsOption) {
  EXPECT_INPUT_ERROR(
      plain_text("time,ghi\n\n03/04/2019 12:00,1\n", kInUtc),
      "meter.csv:3: \"03/04/2019 12:00\" could be 3 April or 4 March; set date_order");
  EXPECT_INPUT_ERROR(plain_text("time,ghi\n2019-04-03 12:00,1\n"),
                     "meter.csv:2: the file does not say its time zone; set time_zone");
  EXPECT_INPUT_ERROR(plain_text("time;power\n2019-04-03T12:00Z;1.500\n"),
                     "could be 1.5 or 1500; set decimal");
  EXPECT_INPUT_ERROR(plain_text("time,GHI 1,GHI 2\n2019-04-03T12:00Z,1,2\n"),
                     "--column ghi=HEADER");
  EXPECT_INPUT_ERROR(plain_text("time,Energy (kWh)\n2019-04-03T12:00Z,1\n"), "set interval");
}

TEST(ReadTable, AZoneThatContradictsTheFileHoldsButIsReported) {
  Findings findings;
  const std::string file = "time (UTC-7),ghi\n2020-04-01 12:00,1\n";
  EXPECT_THAT(plain_text(file, {.time_zone = "Etc/GMT+7"}, &findings), HasSubstr("T19:00"));
  EXPECT_THAT(findings.warnings, IsEmpty());
  EXPECT_THAT(plain_text(file, kInUtc, &findings), HasSubstr("T12:00"));
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("says that its times are in -07:00")));
}

TEST(ReadTable, WhatIsDamagedNamesItsLine) {
  const std::string start = "time,ghi\n2020-04-01T12:00Z,1\n";
  EXPECT_INPUT_ERROR(plain_text(start + "2020-04-01T13:00Z,about 5\n"),
                     ":3: \"about 5\" under \"ghi\" is not a number");
  EXPECT_INPUT_ERROR(plain_text(start + "2020-04-01T13:00Z,1,5\n"), ":3: the row has 3 cells");
  EXPECT_INPUT_ERROR(plain_text(start + "2020-02-31T13:00Z,1\n"),
                     ":3: \"2020-02-31T13:00Z\" is not a time");
  EXPECT_INPUT_ERROR(plain_text("time,ghi\nyesterday,1\n"), ":2: \"yesterday\" is not a time");
  EXPECT_INPUT_ERROR(plain_text(start + "2020-04-01T13:00Z,\"1\n2020-04-01T14:00Z,2\n"),
                     ":3: a quote opens");
  EXPECT_INPUT_ERROR(plain_text("PK\x03\x04 sheet"), "save it as CSV");
  EXPECT_INPUT_ERROR(plain_text("\x1f\x8b\x08 cut"), "gzip data are damaged");
}

TEST(ReadTable, LimitsAreEnforced) {
  EXPECT_INPUT_ERROR(plain_text(std::string(kMostLineBytes + 1, 'x')), "limit of 1 MiB");
  EXPECT_INPUT_ERROR(plain_text("time" + std::string(kMostColumns, ',') + "ghi\n"),
                     "limit of 10000 columns");
  const testing::Scratch folder;
  const auto sparse = folder.write("huge.csv", "");
  resize_file(sparse, kMostFileBytes + 1);
  EXPECT_INPUT_ERROR(open_input(sparse), "limit of 16 GiB");
}

TEST(ReadTable, TheRepeatedHourFollowsTheOrderOfTheRows) {
  const std::string expected =
      "time,ghi\n2020-10-25T00:00:00Z,1\n2020-10-25T00:30:00Z,2\n"
      "2020-10-25T01:00:00Z,3\n2020-10-25T01:30:00Z,4\n2020-10-25T02:00:00Z,5\n";
  // In order; newest first; sorted by the clock; and with summer time closed at 03:00.
  for (const auto& rows :
       std::vector<std::vector<std::string>>{{"2:00,1", "2:30,2", "2:00,3", "2:30,4", "3:00,5"},
                                             {"3:00,5", "2:30,4", "2:00,3", "2:30,2", "2:00,1"},
                                             {"2:00,1", "2:00,3", "2:30,2", "2:30,4", "3:00,5"},
                                             {"2:00,1", "2:30,2", "3:00,3", "2:30,4", "3:00,5"}}) {
    std::string file = "time,ghi\n";
    for (const std::string& row : rows) file += "2020-10-25 " + row + "\n";
    Findings findings;
    EXPECT_EQ(plain_text(file, kInMadrid, &findings), expected) << file;
    EXPECT_THAT(findings.warnings, IsEmpty());
  }
}

TEST(ReadTable, ARepeatedHourThatComesOnceIsReported) {
  Findings findings;
  plain_text("time,ghi\n2020-10-25 01:00,1\n2020-10-25 02:00,2\n2020-10-25 03:00,3\n", kInMadrid,
             &findings);
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr(":3: clocks went back")));
}

TEST(ReadTable, AClockThatIgnoresTheSpringJumpIsRefused) {
  EXPECT_INPUT_ERROR(plain_text("time,ghi\n2020-03-29 02:30,1\n", kInMadrid),
                     ":2: clocks jumped over");
  EXPECT_INPUT_ERROR(plain_text("time,ghi\n2020-03-29 02:00,1\n2020-03-29 03:00,2\n", kInMadrid),
                     "keeps one offset");
  EXPECT_EQ(plain_text("time,ghi\n2020-03-29 02:00,1\n2020-03-29 04:00,2\n", kInMadrid),
            "time,ghi\n2020-03-29T01:00:00Z,1\n2020-03-29T02:00:00Z,2\n");
}

TEST(ReadTable, ACorrectionWinsButSeveralSeriesInOneColumnAreRefused) {
  Findings findings;
  std::string file = "time,ghi\n2020-04-01T12:00Z,1\n2020-04-01T12:00Z,2\n2020-04-01T12:00Z,\n";
  EXPECT_EQ(plain_text(file, {}, &findings), "time,ghi\n2020-04-01T12:00:00Z,2\n");
  EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("more than once")));
  file += "2020-04-01T13:00Z,1\n2020-04-01T13:00Z,2\n2020-04-01T14:00Z,1\n2020-04-01T14:00Z,2\n";
  EXPECT_INPUT_ERROR(plain_text(file), "several sites or devices");
}

TEST(ReadTable, ARowStillBeingWrittenIsLeftOut) {
  EXPECT_EQ(plain_text("time,ghi,power\n2020-04-01T12:00Z,100,2\n2020-04-01T13:00Z,1"),
            "time,ghi,power\n2020-04-01T12:00:00Z,100,2\n");
}

TEST(ReadTable, ASurfradFlagMakesItsValueMissing) {
  std::string row = " 2024 48 2 17 18 0 18.000 50.0 315.0 0 60.0 0 0.8 1 314.9 0";
  for (int pair = 0; pair < 16; ++pair) row += " -9999.9 1";
  EXPECT_THAT(plain_text(" Station\n 36.62 -116.02 1007 m version 1\n" + row + "\n"),
              HasSubstr("\n2024-02-17T18:00:00Z,315,,314.9,,,,\n"));
}

TEST(ReadTable, AFolderOrAGlobIsOneTable) {
  const testing::Scratch folder;
  folder.write("2020/a.csv", "time,Energy (MWh)\n2020-04-01T12:30Z,1\n");
  folder.write("2020/b.csv", "TIME;ENERGIA (kWh);GHI\n2020-04-01T13:00Z;2000;5\n");
  folder.write("2020/c.csv.part", "half a download");
  folder.write("README.txt", "The meter's files");
  for (const auto& path : {folder.path(), folder.path() / "20*" / "*.csv"}) {
    Findings findings;
    const Table table = read_table(path, TableKind::kMeasurements, {}, findings).table;
    EXPECT_THAT(table.columns.at("power"), ElementsAre(2, 4));
    EXPECT_THAT(table.columns.at("ghi"), ElementsAre(::testing::IsNan(), 5));
  }
}

}  // namespace
}  // namespace pampero::formats
