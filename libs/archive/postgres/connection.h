#pragma once

#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "archive/postgres/postgres_archive.h"
#include "archive/postgres/wire.h"

struct pg_conn;
struct pg_result;

namespace pampero::archive::postgres {

/// `sql` never holds a user's text, and gives each parameter its type: `$1::bytea`.
struct Statement {
  std::string sql;
  Fields parameters;
};

/// A statement's answer, in binary form.
class Rows {
 public:
  explicit Rows(pg_result* result);

  [[nodiscard]] int size() const;
  /// A null has no `data()`.
  [[nodiscard]] std::string_view at(int row, int column) const;
  [[nodiscard]] pg_result* result() const { return result_.get(); }

 private:
  std::unique_ptr<pg_result, void (*)(pg_result*)> result_;
};

/// The advisory locks, which every release must agree on.
enum class Lock : std::int64_t { kSchema = 0x50414d50'00000001, kForecasts, kMove };

/// Throws InputError, which does not repeat the URL, since that may hold a password.
void check_url(const std::string& url);

/// One session. Its calls throw store::Conflict where another writer was first, and otherwise
/// Unavailable. After an exception it cannot be used, and its end undoes what it had begun.
class Connection {
 public:
  explicit Connection(const PostgresOptions& options);

  /// Whether the server has closed it while it was idle, as on a restart.
  [[nodiscard]] bool has_ended() const;

  /// In one round trip. They are one transaction, unless BEGIN has opened a longer one.
  std::vector<Rows> run_all(std::span<const Statement> statements);
  Rows run(std::string sql, Fields parameters = {});

  /// Statements without parameters, separated by semicolons, as one transaction.
  void script(const std::string& sql);

  /// Starts a binary COPY FROM STDIN, which takes whole rows in pieces of any size.
  void begin_copy(const std::string& table);
  void copy(std::string_view rows);
  void end_copy();

 private:
  [[noreturn]] void fail(std::string_view cause) const;
  void check(int succeeded) const;
  void wait_for(short events) const;
  void flush() const;
  /// Of no result at the end of a statement's.
  [[nodiscard]] Rows receive() const;
  void receive_all() const;
  void send(const Statement& statement, std::vector<bool>& is_answer);

  std::unique_ptr<pg_conn, void (*)(pg_conn*)> session_;
  std::string name_;
  std::map<std::string, std::string> prepared_;
};

}  // namespace pampero::archive::postgres
