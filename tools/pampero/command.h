#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/time.h"

/// A command is described as plain data, so that only main.cc has to parse the CLI11 headers.
namespace pampero::cli {

struct Option {
  /// "--out" for an option, "CONFIG" for a positional argument.
  std::string name;
  /// What the value is, such as "DIR". An option with none is a flag.
  std::string value;
  std::string help;
  bool required = false;
  bool repeatable = false;
};

/// What the user gave, by the options' names. The getters throw InputError for a bad value.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>> given)
      : given_(std::move(given)) {}

  [[nodiscard]] bool has(const std::string& name) const { return !texts(name).empty(); }
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] std::optional<std::string> text(const std::string& name) const;
  [[nodiscard]] std::optional<Time> time(const std::string& name) const;
  [[nodiscard]] std::optional<Duration> duration(const std::string& name) const;
  [[nodiscard]] std::optional<double> number(const std::string& name) const;

 private:
  std::map<std::string, std::vector<std::string>> given_;
};

struct Command {
  std::string name;
  std::string summary;
  /// Ends the command's --help: what it writes, and an example.
  std::string details;
  std::vector<Option> options;
  /// Exit status 0 when it returns, 2 when it throws InputError, 1 for any other exception.
  std::function<void(const Arguments&)> run;
};

// One for each file in commands/.
[[nodiscard]] Command init_command();
[[nodiscard]] Command forecast_command();
[[nodiscard]] Command backtest_command();
[[nodiscard]] Command estimate_command();
[[nodiscard]] Command fit_command();
[[nodiscard]] Command verify_command();
[[nodiscard]] Command convert_command();
[[nodiscard]] Command export_command();
[[nodiscard]] Command serve_command();

}  // namespace pampero::cli
