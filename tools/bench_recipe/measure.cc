#include "tools/bench_recipe/measure.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <fstream>

#include "core/error.h"
#include "core/memory.h"

namespace pampero::bench_images {

Cost cost_of(const std::function<void()>& work) {
  const auto wall = std::chrono::steady_clock::now();
  const std::clock_t cpu = std::clock();
  work();
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - wall).count(),
          static_cast<double>(std::clock() - cpu) / CLOCKS_PER_SEC};
}

double take_peak_mb() {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  status >> kilobytes;
  // Or what one stage has freed would count for the next.
  give_back_memory();
  constexpr auto kResetPeak = "5";
  std::ofstream("/proc/self/clear_refs") << kResetPeak;
  return kilobytes * 1024 / 1e6;
}

Measurement median(std::vector<Measurement> measurements) {
  std::ranges::sort(measurements, {}, [](const Measurement& m) { return m.total.wall; });
  return measurements.at(measurements.size() / 2);
}

Measurement of_command(std::vector<std::string> words) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t quiet;
  posix_spawn_file_actions_init(&quiet);
  posix_spawn_file_actions_addopen(&quiet, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&quiet, STDOUT_FILENO, STDERR_FILENO);
  int status = -1;
  rusage usage{};
  Measurement result{cost_of([&] {
    pid_t child = 0;
    if (posix_spawn(&child, arguments[0], &quiet, nullptr, arguments.data(), environ) == 0) {
      wait4(child, &status, 0, &usage);
    }
  })};
  posix_spawn_file_actions_destroy(&quiet);
  if (status != 0) throw std::runtime_error(fmt::format("{} failed", fmt::join(words, " ")));
  for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
    result.total.cpu += static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  }
  return result;
}

Measurement in_child(const std::function<Measurement()>& work) {
  std::array<int, 2> ends{};
  require(pipe(ends.data()) == 0 && std::fflush(stdout) == 0, "a pipe opens");
  const pid_t child = fork();
  require(child >= 0, "a process starts");
  Measurement result;
  if (child == 0) {
    try {
      result = work();
      _exit(write(ends[1], &result, sizeof result) == sizeof result ? 0 : 1);
    } catch (const std::exception& error) {
      fmt::print(stderr, "error: {}\n", error.what());
      _exit(1);
    }
  }
  close(ends[1]);
  const bool answered = read(ends[0], &result, sizeof result) == sizeof result;
  close(ends[0]);
  rusage usage{};
  wait4(child, nullptr, 0, &usage);
  if (!answered) throw std::runtime_error("a case did not finish");
  result.peak_mb = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  return result;
}

}  // namespace pampero::bench_images
