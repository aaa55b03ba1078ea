#include <fmt/format.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "core/error.h"
#include "formats/inputs/read_table.h"
#include "formats/output/output_file.h"
#include "formats/tables/encoding.h"
#include "formats/tables/words.h"
#include "sources/site_tables.h"
#include "tools/pampero/first_config.h"
#include "tools/pampero/options.h"

namespace pampero::cli {
namespace {

bool is_on_terminal() { return isatty(STDIN_FILENO) != 0; }

std::string ask(std::string_view question) {
  fmt::print(stderr, "{}: ", question);
  std::string line;
  if (!std::getline(std::cin, line)) throw InputError("the questions were left unanswered");
  return std::string(formats::trim(line));
}

/// What `read` makes of a flag; or on a terminal, of the first answer for which it does not throw.
template <typename Read>
auto given_or_asked(const Arguments& arguments, const std::string& flag, std::string_view question,
                    const Read& read) {
  if (const auto text = arguments.text(flag)) return read(*text);
  if (!is_on_terminal()) throw InputError(fmt::format("{} is needed. {}", flag, question));
  while (true) {
    const std::string answer = ask(question);
    try {
      return read(answer);
    } catch (const InputError& error) {
      spdlog::error("{}", error.what());
    }
  }
}

std::string read_kind(const std::string& text) {
  const std::string kind = formats::fold(text);
  if (formats::is_among(kind, "pv wind station")) return kind;
  throw InputError(fmt::format("--kind {}: give pv, wind or station", formats::quote(text)));
}

double read_capacity(const std::string& text) {
  const double capacity = *Arguments({{"--capacity-mw", {text}}}).number("--capacity-mw");
  if (capacity <= 0) throw InputError("--capacity-mw: it must be above 0; 5 kW is 0.005");
  return capacity;
}

std::vector<std::string> choose_sources(const Arguments& arguments, const Location& place) {
  if (arguments.has("--source")) return arguments.texts("--source");
  std::vector<std::string> sources{"ecmwf", "gfs"};
  if (config::is_within_hrrr(place)) sources.emplace_back("hrrr");
  if (std::getenv(config::kOpenMeteoKeyVariable) != nullptr) sources.emplace_back("open-meteo");
  return sources;
}

FirstSite describe_site(const Arguments& arguments) {
  FirstSite site;
  site.place = given_or_asked(
      arguments, "--at", "Where is it, in degrees north and east, such as -31.4,-57.9", read_place);
  site.kind = given_or_asked(arguments, "--kind", "Is it pv, wind or a station", read_kind);
  if (site.kind != "station") {
    site.capacity_mw =
        given_or_asked(arguments, "--capacity-mw", "Its capacity in MW", read_capacity);
  }
  site.id = arguments.text("--id").value_or(site.kind == "pv"     ? "plant"
                                            : site.kind == "wind" ? "farm"
                                                                  : "station");
  site.sources = choose_sources(arguments, site.place);
  site.endpoint = arguments.text("--endpoint").value_or("");
  site.time_zone = arguments.text("--time-zone").value_or("");
  site.meter = arguments.text("--meter").value_or("");
  if (site.meter.empty() && !arguments.has("--at") && is_on_terminal()) {
    site.meter = ask("A meter's file, or just Enter");
  }
  for (const Option& option : with_reader_options({})) {
    std::string key = option.name.substr(2);
    std::ranges::replace(key, '-', '_');
    if (!arguments.has(option.name) || (key == "time_zone" && site.meter.empty())) continue;
    if (site.meter.empty()) {
      throw InputError(
          fmt::format("{} is about a meter's file; name that with --meter", option.name));
    }
    if (!formats::is_among(key, "column unit")) site.meter_keys[key] = arguments.texts(option.name);
  }
  site.meter_columns = read_pairs(arguments, "--column");
  site.meter_units = read_pairs(arguments, "--unit");
  return site;
}

/// Reads the meter as a forecast will, so that what is wrong shows now.
void tell_of_meter(const config::Site& site) {
  formats::Findings findings;
  const Table table =
      formats::read_table(site.measurements->path, formats::TableKind::kMeasurements,
                          site.measurements->options, findings)
          .table;
  static_cast<void>(sources::read_site_tables(site));
  if (table.empty()) return;
  fmt::print("{} has {} rows, {} apart, from {} to {}:\n", site.measurements->path.string(),
             table.size(), format_duration(table.interval), format_time(table.time.front()),
             format_time(table.time.back()));
  for (const std::string& note : findings.notes) fmt::print("  {}\n", note);
  if (!table.has("power")) return;
  double peak = 0;
  for (const double power : table.column("power")) peak = std::max(peak, power);
  fmt::print("  the power peaks at {:.4g} MW, of {:g}\n", peak, site.capacity_mw);
}

/// On a terminal, asks for what an error of the table reader says is lacking.
bool ask_about_meter(std::string_view error, FirstSite& site) {
  if (!is_on_terminal()) return false;
  for (const auto& [key, question] :
       {std::pair{"time_zone", "The meter's time zone, such as Europe/Madrid or UTC-3"},
        {"date_order", "The order of its dates, dmy or mdy"},
        {"decimal", "Its decimal mark, point or comma"}}) {
    if (!error.contains(key)) continue;
    spdlog::error("{}", error);
    site.meter_keys[key] = {ask(question)};
    if (std::string_view(key) == "time_zone") site.time_zone = site.meter_keys[key].front();
    return !site.meter_keys[key].front().empty();
  }
  return false;
}

std::string shell_word(const std::string& text) {
  if (std::ranges::all_of(text, [](unsigned char c) {
        return std::isalnum(c) != 0 || std::string_view("./_-").contains(static_cast<char>(c));
      })) {
    return text;
  }
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? "'\\''" : std::string(1, c);
  return word + "'";
}

void run_init(const Arguments& arguments) {
  const std::filesystem::path file = arguments.text("--out").value_or("pampero.yaml");
  if (std::error_code unreadable; std::filesystem::exists(file, unreadable)) {
    throw InputError(fmt::format(
        "{} is there already; add the site to it, or name another with --out", file.string()));
  }
  FirstSite site = describe_site(arguments);
  // Paths in a configuration start from its own folder, which may not be there yet.
  if (!site.meter.empty() && site.meter.is_relative() && file.has_parent_path()) {
    site.meter = std::filesystem::absolute(site.meter);
  }
  while (true) {
    try {
      const config::Config config = config::parse(first_config(site), file);
      if (!site.meter.empty()) tell_of_meter(config.sites.front());
      break;
    } catch (const InputError& error) {
      if (!ask_about_meter(error.what(), site)) throw;
    }
  }
  formats::write_file(file, first_config(site));
  fmt::print("Wrote {}, with weather from {}. Next:\n  {} forecast {} --out out\n", file.string(),
             fmt::join(site.sources, ", "), shell_word(program_invocation_name),
             shell_word(file.string()));
}

}  // namespace

Command init_command() {
  return {
      .name = "init",
      .summary = "Write a configuration for one site, from its position",
      .details =
          "Writes a short pampero.yaml with the weather sources that cover the place, and says "
          "what\n"
          "it understands of the meter's file. On a terminal it asks for what is not given. It\n"
          "fetches nothing, and replaces no file. --time-zone is the market's, and the meter's.\n\n"
          "Example: pampero init --at -31.43,-57.91 --kind pv --capacity-mw 50",
      .options = with_reader_options(
          {{.name = "--at", .value = "LAT,LON", .help = "In degrees north and east"},
           {.name = "--kind", .value = "pv|wind|station", .help = "What is there"},
           {.name = "--capacity-mw", .value = "MW", .help = "The most that it can feed in"},
           {.name = "--id", .value = "NAME", .help = "Its name in the results"},
           {.name = "--source",
            .value = "NAME",
            .help = "gfs, hrrr, ecmwf or open-meteo, in place of those that cover it",
            .repeatable = true},
           {.name = "--endpoint", .value = "URL", .help = "A mirror of the sources"},
           {.name = "--meter",
            .value = "PATH",
            .help = "Its measurements, to learn from. The flags from --column on are about them"},
           {.name = "--out", .value = "FILE", .help = "In place of pampero.yaml"}}),
      .run = run_init};
}

}  // namespace pampero::cli
