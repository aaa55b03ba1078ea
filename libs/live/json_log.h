#pragma once

#include <string>

namespace pampero::live {

/// Makes spdlog write each record to standard error as one line of JSON, with the fields `time`,
/// `level`, `message` and, from a thread that has named one, `service`.
void log_as_json();

void name_service_in_logs(std::string service);

}  // namespace pampero::live
