// How fast the table reader goes through files in memory, on one core, by CPU time.
//
// bench-tables [PYTHON]: with a Python that has openpyxl, that reads the workbook too.

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <functional>

#include "core/error.h"
#include "core/random.h"
#include "formats/tables/delimited.h"
#include "formats/tables/plain_form.h"
#include "tests/support/workbook.h"

namespace pampero {
namespace {

using RowMaker = std::function<std::string(const std::string& time, Random& random)>;

formats::InputFile make_file(std::string text, const RowMaker& row) {
  constexpr std::size_t kBytes = 40'000'000;
  text.reserve(kBytes + 4096);
  Random random(1);
  for (Time time = *parse_time("2018-01-01"); text.size() < kBytes;
       time += std::chrono::minutes{1}) {
    text += row(format_time(time), random);
  }
  return {"bench.csv", std::make_shared<const std::string>(std::move(text))};
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1000;
}

/// Returns how much the process's peak memory grew.
double measure(std::string_view name, const formats::InputFile& file,
               const formats::TableOptions& options) {
  constexpr auto kKind = formats::TableKind::kMeasurements;
  const double peak_before = peak_megabytes();
  double seconds = 1e9;
  Table table;
  for (int repeat = 0; repeat < 3; ++repeat) {
    table = {};
    const std::clock_t start = std::clock();
    formats::Findings findings;
    table = to_plain_form(read_delimited(file, kKind, options, findings), kKind, findings).table;
    seconds = std::min(seconds, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  fmt::print("{:<58}{:>8} rows {:>5.0f} MB/s\n", name, table.size(),
             static_cast<double>(file.bytes->size()) / 1e6 / seconds);
  return peak_megabytes() - peak_before;
}

std::string plain_row(const std::string& time, Random& random) {
  return fmt::format("{},{:.1f},{:.3f},{:.1f}\n", time, 1000 * random.uniform(),
                     50 * random.uniform(), 30 * random.uniform());
}

/// Argentina's clocks have not changed since 2009, so that every stamp exists once.
std::string spanish_row(const std::string& time, Random& random) {
  const auto number = [&](std::size_t below) { return random.index(below); };
  return fmt::format("{}/{}/{};{};{},{};{}.{:03},{};{},{}\r\n", time.substr(8, 2),
                     time.substr(5, 2), time.substr(0, 4), time.substr(11, 5), number(1000),
                     number(10), 1 + number(40), number(1000), number(10), number(30), number(10));
}

std::string wide_row(const std::string& time, Random& random) {
  std::string row = time;
  for (int column = 0; column < 100; ++column) row += fmt::format(",{}.5", random.index(1000));
  return row + "\n";
}

/// What a child process took. Each starts small, so its peak memory is its own.
struct Cost {
  double seconds = 0;
  double megabytes = 0;
};

Cost cost_in_child(const std::function<void()>& work) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    work();
    std::_Exit(0);
  }
  int status = -1;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  require(status == 0, "the benchmark's child succeeds");
  const auto seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return {seconds(usage.ru_utime) + seconds(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1000};
}

void write_workbook(const std::string& path) {
  constexpr int kRows = 1'000'000;
  std::string sheet = fmt::format(R"(<dimension ref="A1:D{}"/><sheetData><row r="1">)", kRows + 1);
  for (const char* header : {"time (UTC)", "ghi", "power", "temperature"})
    sheet += testing::text_cell(header);
  Random random(1);
  for (int row = 2; row <= kRows + 1; ++row) {
    sheet += fmt::format(
        R"(</row><row r="{0}"><c r="A{0}" s="1"><v>{1}</v></c><c r="B{0}"><v>{2:.1f}</v></c>)"
        R"(<c r="C{0}"><v>{3:.3f}</v></c><c r="D{0}"><v>{4:.1f}</v></c>)",
        row, 43'101 + row / 1440.0, 1000 * random.uniform(), 50 * random.uniform(),
        30 * random.uniform());
  }
  std::ofstream(path, std::ios::binary)
      << testing::zipped(testing::workbook_parts(sheet + "</row></sheetData>"));
}

void measure_workbook(const char* python) {
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("bench-{}.xlsx", getpid());
  cost_in_child([&] { write_workbook(path); });
  const auto read_with = [&](const formats::TableOptions& options) {
    return cost_in_child([&] {
      constexpr auto kKind = formats::TableKind::kMeasurements;
      formats::Findings findings;
      const auto plain =
          to_plain_form(read_delimited({path}, kKind, options, findings), kKind, findings);
      require(plain.table.size() == 1'000'000, "every row is read");
    });
  };
  const Cost all = read_with({});
  const Cost one = read_with({.columns = {{"ghi", ""}, {"temperature", ""}}});
  fmt::print("a workbook of a million rows: {:.2f} s; {:.0f} MB for 3 columns, {:.0f} MB for 1\n",
             all.seconds, all.megabytes, one.megabytes);
  if (python != nullptr) {
    const Cost peer = cost_in_child([&] {
      execlp(python, python, "-c",
             "import openpyxl, sys\n"
             "sheet = openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True).active\n"
             "assert sum(1 for _ in sheet.values) == 1000001",
             path.c_str(), nullptr);
      std::_Exit(1);
    });
    fmt::print("  openpyxl in read-only mode: {:.1f} s, {:.1f} times as long\n", peer.seconds,
               peer.seconds / all.seconds);
  }
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace pampero

int main(int argc, char** argv) {
  using namespace pampero;
  measure_workbook(argc > 1 ? argv[1] : nullptr);
  std::string wide_header = "time,ghi";
  for (int column = 1; column < 100; ++column) wide_header += fmt::format(",sensor{}", column);
  const double grown = measure("100 columns, 1 kept", make_file(wide_header + "\n", wide_row), {});
  fmt::print("  memory for that file of 40 MB: {:.1f} MB\n", grown);
  measure("plain form, 3 columns", make_file("time,ghi,power,temperature\n", plain_row), {});
  measure("semicolons, decimal commas, date and time apart, a zone",
          make_file("Fecha;Hora;Radiación (W/m²);Potencia (kW);Temperatura\r\n", spanish_row),
          {.time_zone = "America/Argentina/Cordoba"});
}
