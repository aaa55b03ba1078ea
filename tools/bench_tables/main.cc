// How fast the table reader goes through files in memory, on one core, by CPU time.

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <functional>

#include "core/random.h"
#include "formats/tables/delimited.h"
#include "formats/tables/plain_form.h"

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
    std::vector<formats::Readings> readings;
    readings.push_back(read_delimited(file, kKind, options, findings));
    table = to_plain_form(std::move(readings), kKind, findings).table;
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

}  // namespace
}  // namespace pampero

int main() {
  using namespace pampero;
  std::string wide_header = "time,ghi";
  for (int column = 1; column < 100; ++column) wide_header += fmt::format(",sensor{}", column);
  const double grown = measure("100 columns, 1 kept", make_file(wide_header + "\n", wide_row), {});
  fmt::print("  memory for that file of 40 MB: {:.1f} MB\n", grown);
  measure("plain form, 3 columns", make_file("time,ghi,power,temperature\n", plain_row), {});
  measure("semicolons, decimal commas, date and time apart, a zone",
          make_file("Fecha;Hora;Radiación (W/m²);Potencia (kW);Temperatura\r\n", spanish_row),
          {.time_zone = "America/Argentina/Cordoba"});
}
