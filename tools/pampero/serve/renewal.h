#pragma once

#include "config/config.h"
#include "live/secret_watch.h"

/// A process takes up renewed passwords and keys by draining and starting again in its own place.
/// The certificate that it serves with and the users' tokens are read again while it runs.
namespace pampero::cli {

/// The files that PAMPERO_KEY_FILE variables name. Call it before the configuration is loaded.
[[nodiscard]] live::SecretWatch watch_variables();

/// Adds the files that the configuration names.
void watch_settings(const config::Config& config, live::SecretWatch& watch);

/// Runs the program anew, with the same process id, arguments and environment.
[[noreturn]] void start_again();

}  // namespace pampero::cli
