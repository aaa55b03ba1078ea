#include "archive/postgres/pool.h"

#include "archive/postgres/schema.h"
#include "core/error.h"

namespace pampero::archive::postgres {

Pool::Pool(PostgresOptions options) : options_(std::move(options)) { check_url(options_.url); }

void Pool::lend(const std::function<void(Connection&)>& use) {
  std::unique_ptr<Connection> connection = take();
  try {
    if (!connection || connection->has_ended()) {
      connection = std::make_unique<Connection>(options_);
      is_migrated_ ? check_schema(*connection) : migrate(*connection);
      is_migrated_ = true;
    }
    use(*connection);
  } catch (...) {
    connection.reset();
    give_back(nullptr);
    throw;
  }
  give_back(std::move(connection));
}

std::unique_ptr<Connection> Pool::take() {
  constexpr int kMostConnections = 8;
  std::unique_lock lock(mutex_);
  if (!freed_.wait_for(lock, Duration{15}, [&] { return lent_ < kMostConnections; })) {
    throw Unavailable("PostgreSQL: no answer in time on any connection");
  }
  ++lent_;
  if (idle_.empty()) return nullptr;
  auto connection = std::move(idle_.back());
  idle_.pop_back();
  return connection;
}

void Pool::give_back(std::unique_ptr<Connection> connection) {
  const std::scoped_lock lock(mutex_);
  if (connection) idle_.push_back(std::move(connection));
  --lent_;
  freed_.notify_one();
}

}  // namespace pampero::archive::postgres
