#pragma once

#include <chrono>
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

/// A bar on standard error when that is a terminal; otherwise a line every few seconds.
class Progress {
 public:
  Progress(std::string title, std::size_t total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(std::size_t count = 1);

 private:
  using Clock = std::chrono::steady_clock;

  std::string title_;
  std::size_t total_;
  std::size_t done_ = 0;
  bool on_terminal_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point shown_ = started_;
};

}  // namespace pampero::cli
