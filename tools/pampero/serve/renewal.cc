#include "tools/pampero/serve/renewal.h"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <fstream>

namespace pampero::cli {

live::SecretWatch watch_variables() {
  live::SecretWatch watch;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const auto name = text.substr(0, text.find('='));
    const bool is_read_again = name == "PAMPERO_TOKENS_FILE" || name == "PAMPERO_TLS_CERT_FILE" ||
                               name == "PAMPERO_TLS_KEY_FILE" || name == "PAMPERO_REDIS_CA_FILE";
    if (name.starts_with("PAMPERO_") && name.ends_with("_FILE") && name != text && !is_read_again) {
      watch.add(text.substr(name.size() + 1));
    }
  }
  return watch;
}

void watch_settings(const config::Config& config, live::SecretWatch& watch) {
  watch.add(config.serve.tls_ca_file);
  for (const auto& [name, value] : config.serve.kafka_properties) {
    if (name.starts_with("ssl.") && name.ends_with(".location")) watch.add(value);
  }
  for (const auto& site : config.sites) {
    if (!site.weather) continue;
    for (const auto& source : site.weather->fetched) watch.add(source.key_file);
  }
}

void start_again() {
  std::vector<std::string> words;
  std::ifstream command_line("/proc/self/cmdline");
  for (std::string word; std::getline(command_line, word, '\0');) words.push_back(word);
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (auto& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  // Held until the new program has its handlers: a container's first process would never get them.
  sigset_t endings;
  sigemptyset(&endings);
  for (const int number : {SIGTERM, SIGINT}) sigaddset(&endings, number);
  pthread_sigmask(SIG_BLOCK, &endings, nullptr);
  // Not every library opens its sockets so that they close here.
  for (const auto& open : std::filesystem::directory_iterator("/proc/self/fd")) {
    const int descriptor = std::stoi(open.path().filename().string());
    if (descriptor > STDERR_FILENO) fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  }
  if (!words.empty()) execvp(arguments.front(), arguments.data());
  spdlog::error("cannot start again: {}", std::strerror(errno));
  std::_Exit(1);
}

}  // namespace pampero::cli
