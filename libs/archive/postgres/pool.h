#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>

#include "archive/postgres/connection.h"

namespace pampero::archive::postgres {

/// A process's connections, of which there are at most eight. The first migrates the schema.
class Pool {
 public:
  explicit Pool(PostgresOptions options);

  /// A connection is kept for the next call unless `use` throws.
  void lend(const std::function<void(Connection&)>& use);

 private:
  /// Null when it is for the caller to open one.
  [[nodiscard]] std::unique_ptr<Connection> take();
  void give_back(std::unique_ptr<Connection> connection);

  PostgresOptions options_;
  std::atomic<bool> is_migrated_ = false;
  std::mutex mutex_;
  std::condition_variable freed_;
  int lent_ = 0;
  std::vector<std::unique_ptr<Connection>> idle_;
};

}  // namespace pampero::archive::postgres
