#include "services/verification/spool.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "core/error.h"

namespace pampero::verification_service {
namespace {

std::string temporary_folder() {
  const char* named = std::getenv("TMPDIR");
  return named != nullptr && *named != '\0' ? named : "/tmp";
}

Unavailable spool_failure(int cause) {
  return Unavailable(
      fmt::format("{}: cannot hold the forecasts that wait for their truth: {}; set TMPDIR to a "
                  "folder with room",
                  temporary_folder(), std::strerror(cause)));
}

std::size_t padded(std::size_t size) {
  constexpr std::size_t kGrain = 512;
  return (size + kGrain - 1) / kGrain * kGrain;
}

}  // namespace

void Spool::open() {
  std::string path = temporary_folder() + "/pampero-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) throw spool_failure(errno);
  unlink(path.c_str());
  file_.reset(fdopen(descriptor, "w+"));
  if (!file_) throw spool_failure(errno);
}

Spool::Ticket Spool::put(std::string bytes) {
  if (bytes.size() <= room_) {
    room_ -= bytes.size();
    return {.held = std::move(bytes)};
  }
  if (!file_) open();
  Ticket ticket{.offset = end_, .size = bytes.size()};
  if (const auto place = free_.extract(padded(bytes.size()))) {
    ticket.offset = place.mapped();
  } else {
    end_ += static_cast<std::int64_t>(padded(bytes.size()));
  }
  const auto written = pwrite(fileno(file_.get()), bytes.data(), bytes.size(), ticket.offset);
  if (written != std::ssize(bytes)) throw spool_failure(written < 0 ? errno : ENOSPC);
  return ticket;
}

std::string Spool::take(Ticket ticket) {
  if (ticket.size == 0) {
    room_ += ticket.held.size();
    return std::move(ticket.held);
  }
  std::string bytes(ticket.size, '\0');
  const auto read = pread(fileno(file_.get()), bytes.data(), bytes.size(), ticket.offset);
  if (read != std::ssize(bytes)) throw spool_failure(read < 0 ? errno : EIO);
  free_.emplace(padded(ticket.size), ticket.offset);
  return bytes;
}

}  // namespace pampero::verification_service
