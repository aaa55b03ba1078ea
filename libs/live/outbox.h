#pragma once

#include <span>
#include <string>
#include <vector>

#include "bus/bus.h"
#include "store/transaction.h"

/// A message's receipt says that it has been handled, and holds its outputs until they are
/// published. Those of a fleet's scan are more than one value of a store may be, or than a broker
/// takes in time, so they go in parts.
namespace pampero::live {

inline constexpr std::size_t kOutboxPartBytes = 16 << 20;

/// Runs of the messages with about that many bytes each, and at least one run.
[[nodiscard]] std::vector<std::span<bus::Message>> in_parts(std::span<bus::Message> messages);

/// Claims the receipt's key, since a replica that has lost its partitions unawares may hold the
/// same message. Returns the number of parts, which `close_receipt` needs.
std::size_t open_receipt(store::Transaction& store, const std::string& key,
                         std::span<bus::Message> outputs);

struct Unpublished {
  std::vector<bus::Message> outputs;
  std::size_t parts = 0;
};

/// Nothing if there is no receipt.
[[nodiscard]] std::optional<Unpublished> read_receipt(const store::Transaction& store,
                                                      const std::string& key);

/// Once the outputs are published.
void close_receipt(store::Transaction& store, const std::string& key, std::size_t parts);

}  // namespace pampero::live
