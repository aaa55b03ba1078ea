#pragma once

#include <filesystem>

#include "config/config.h"
#include "pampero/v1/report.pb.h"

namespace pampero::cli {

/// Gives the credit that the licences of fetched weather ask for: on standard output, in
/// credits.txt under `out`, and among the notes of any report.
void give_credit(const config::Config& config, const std::filesystem::path& out,
                 v1::Report* report = nullptr);

}  // namespace pampero::cli
