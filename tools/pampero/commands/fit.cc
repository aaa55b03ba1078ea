#include <fmt/core.h>

#include "runtime/models.h"
#include "tools/pampero/options.h"
#include "tools/pampero/replay.h"
#include "tools/pampero/terminal.h"

namespace pampero::cli {
namespace {

void run_fit(const Arguments& arguments) {
  const config::Config config = load_with_method(arguments);
  const Inputs inputs = read_inputs(config);
  const Time until = arguments.time("--until").value_or(last_arrival(inputs));
  store::SqliteStore kept(config.store);

  Replay replay(config, inputs, [](const bus::Message&) {});
  const v1::FitReport report = replay.learn(until);
  const std::size_t models = runtime::copy_models(replay.store(), kept, until);
  print_fit_report(report);
  fmt::print("Stored {} models, fitted on the data up to {}.\n", models, format_time(until));
}

}  // namespace

Command fit_command() {
  return {.name = "fit",
          .summary = "Fit and store the models that `forecast` and `serve` use",
          .details = "Example: pampero fit pampero.yaml --out out",
          .options = {config_option(),
                      {.name = "--until", .value = "TIME", .help = "Use no data from after this"},
                      method_option()},
          .run = run_fit};
}

}  // namespace pampero::cli
