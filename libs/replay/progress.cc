#include "replay/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

namespace pampero::replay {

Progress::Progress(std::string title, std::size_t total)
    : title_(std::move(title)), total_(total), on_terminal_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  if (on_terminal_ && shown_ != started_) std::fputs("\033[K", stderr);
}

void Progress::advance(std::size_t count) {
  using namespace std::chrono_literals;
  constexpr int kWidth = 30;
  done_ = std::min(done_ + count, total_);
  const auto now = Clock::now();
  if (done_ == 0 || now - shown_ < (on_terminal_ ? 100ms : 10s)) return;
  shown_ = now;

  const double share = static_cast<double>(done_) / static_cast<double>(total_);
  const double left_s = std::chrono::duration<double>(now - started_).count() * (1 / share - 1);
  // The first inputs may wait for models to be fitted, and say little of the rest.
  const std::string left = share < 0.2 ? "" : fmt::format(", {:.0f} s left", left_s);
  // On a terminal the cursor goes back to the start, so that a warning overwrites the bar.
  fmt::print(stderr, "{} [{:<{}}] {:3.0f}%{}{}", title_,
             std::string(static_cast<std::size_t>(share * kWidth), '#'), kWidth, 100 * share, left,
             on_terminal_ ? "\033[K\r" : "\n");
}

}  // namespace pampero::replay
