#pragma once

#include <filesystem>

#include "pampero/v1/report.pb.h"

namespace pampero::formats {

/// One HTML file that holds its data, styles and scripts, and loads nothing.
void write_report(const std::filesystem::path& path, const v1::Report& report);

}  // namespace pampero::formats
