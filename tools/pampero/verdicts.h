#pragma once

#include <filesystem>
#include <span>

#include "pampero/v1/models.pb.h"
#include "services/verification/comparison.h"

/// Methods against their baselines, as a table for people and as a file.
namespace pampero::cli {

using Verdicts = std::span<const verification_service::Verdict>;

/// By RMSE.
[[nodiscard]] v1::ReportTable comparison_table(Verdicts verdicts);
void write_comparison(const std::filesystem::path& path, Verdicts verdicts);

/// By the cost of imbalances.
[[nodiscard]] v1::ReportTable savings_table(Verdicts verdicts);
void write_savings(const std::filesystem::path& path, Verdicts verdicts);

}  // namespace pampero::cli
