#include <CLI/CLI.hpp>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "imagery/huge_pages.h"
#include "imagery/shared_cores.h"
#include "tools/pampero/command.h"

namespace pampero::cli {

namespace {

constexpr int kRunFailed = 1;
constexpr int kWrongInput = 2;

void add_option(CLI::App& app, const Option& option) {
  if (option.name.starts_with('-') && option.value.empty()) {
    app.add_flag(option.name, option.help);
    return;
  }
  CLI::Option* added = app.add_option(option.name, option.help);
  added->type_name(option.value)->required(option.required);
  if (!option.repeatable) return;
  added->take_all();
  if (!option.name.starts_with('-')) added->expected(1, -1)->allow_extra_args();
}

void add_command(CLI::App& program, const Command& command) {
  CLI::App* app = program.add_subcommand(command.name, command.summary);
  app->footer(command.details);
  for (const Option& option : command.options) add_option(*app, option);
  app->callback([app, command] {
    std::map<std::string, std::vector<std::string>> given;
    for (const Option& option : command.options) {
      given[option.name] = app->get_option(option.name)->results();
    }
    command.run(Arguments(std::move(given)));
  });
}

int run(int argc, char** argv) {
  spdlog::set_default_logger(spdlog::stderr_color_mt("pampero"));
  spdlog::set_pattern("%^%l%$: %v");
  imagery::use_huge_pages();
  imagery::share_cores_with_opencv();

  CLI::App program("Solar and wind power forecasts, with their uncertainty.", "pampero");
  program.set_version_flag("--version", "pampero " PAMPERO_VERSION);
  program.require_subcommand(0, 1);
  for (const Command& command :
       {init_command(), forecast_command(), backtest_command(), estimate_command(), fit_command(),
        verify_command(), convert_command(), export_command(), serve_command()}) {
    add_command(program, command);
  }
  program.footer(
      "`pampero COMMAND --help` describes a command. Exit status: 0 done, 1 the run failed,\n"
      "2 the call, the configuration or an input is wrong.");

  try {
    program.parse(argc, argv);
    if (program.get_subcommands().empty()) {
      std::cerr << program.help();
      return kWrongInput;
    }
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? 0 : kWrongInput;
  } catch (const InputError& error) {
    spdlog::error("{}", error.what());
    return kWrongInput;
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return kRunFailed;
  }
  if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return 0;
  spdlog::error("standard output could not be written");
  return kRunFailed;
}

}  // namespace
}  // namespace pampero::cli

int main(int argc, char** argv) { return pampero::cli::run(argc, argv); }
