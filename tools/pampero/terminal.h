#pragma once

#include <string>
#include <vector>

#include "pampero/v1/models.pb.h"

namespace pampero::cli {

[[nodiscard]] v1::ReportTable start_table(const std::string& title,
                                          std::initializer_list<const char*> columns);
void add_row(v1::ReportTable& table, std::initializer_list<std::string> cells);

/// Prints a table on standard output: text to the left, numbers to the right.
void print_table(const v1::ReportTable& table);

void print_fit_report(const v1::FitReport& report);

}  // namespace pampero::cli
