#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "formats/report/write_report.h"
#include "image_state/calibrations.h"
#include "live/connect.h"
#include "models/recipe.h"
#include "models/store.h"
#include "replay/replay.h"
#include "tools/pampero/credits.h"
#include "tools/pampero/options.h"
#include "tools/pampero/services.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {
namespace {

std::vector<models::ModelName> models_to_leave(const config::Config& config, store::Store& fitted,
                                               store::Store& kept) {
  std::vector<models::ModelName> all;
  for (const config::Region& region : config.regions) {
    const auto names = image_state::outlearned_models(fitted, kept, region);
    if (names.empty()) continue;
    spdlog::warn(
        "region \"{}\" keeps its models: `serve` has learned from more scans than {} holds",
        region.id, region.images.folder.string());
    all.insert(all.end(), names.begin(), names.end());
  }
  return all;
}

void run_fit(const Arguments& arguments) {
  // Both plant models are always fitted, so naming one of them asks for nothing more.
  const auto method = arguments.text("--method");
  const config::Config config = method == "quadratic" || method == "physical"
                                    ? config::load(*arguments.text("CONFIG"))
                                    : load_with_method(arguments);
  const auto kept = live::open_store(config);
  const Time asked = arguments.time("--until").value_or(
      std::chrono::floor<Duration>(std::chrono::system_clock::now()));
  const replay::Inputs inputs = replay::read_inputs(config, {asked, asked}, kept.get());
  const Time until = arguments.time("--until").value_or(last_arrival(inputs));

  replay::Replay replay(config, inputs, forecasting_services(config), [](const bus::Message&) {});
  v1::FitReport report;
  replay.learn(until, report);
  const auto& sections = report.sections();
  const auto is_failure = [](const v1::FitSection& section) {
    return section.title() == models::kNotFitted;
  };
  if (!sections.empty() && std::ranges::all_of(sections, is_failure))
    throw InputError("no site could be fitted");
  const std::size_t models = models::copy_models(replay.store(), *kept, until,
                                                 models_to_leave(config, replay.store(), *kept));
  print_fit_report(report);
  if (const auto out = arguments.text("--out")) {
    v1::Report page;
    page.set_title("Fitted models");
    page.add_notes(fmt::format("Fitted on the data up to {}.", format_time(until)));
    give_credit(config, *out, &page);
    *page.mutable_sections() = report.sections();
    formats::write_report(std::filesystem::path(*out) / "report.html", page);
  }
  fmt::print("Stored {} models, fitted on the data up to {}.\n", models, format_time(until));
}

}  // namespace

Command fit_command() {
  return {
      .name = "fit",
      .summary = "Fit and store the models that `forecast` and `serve` use",
      .details =
          "Fits each site's and region's models on its history, and prints how they do and what\n"
          "quality control left out. Running services pick the new models up by themselves.\n\n"
          "Example: pampero fit pampero.yaml --out out",
      .options = {config_option(),
                  {.name = "--until", .value = "TIME", .help = "Use no data from after this"},
                  method_option(),
                  {.name = "--out", .value = "DIR", .help = "A folder for report.html"}},
      .run = run_fit};
}

}  // namespace pampero::cli
