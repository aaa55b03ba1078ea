#include "archive/postgres/connection.h"

#include <fmt/core.h>
#include <libpq-fe.h>
#include <poll.h>

#include <array>
#include <cerrno>

#include "core/error.h"

namespace pampero::archive::postgres {
namespace {

using namespace std::string_view_literals;

constexpr int kLongestSilenceMs = 60'000;
constexpr int kBinary = 1;

// Every statement looks rows up by their keys. A plan is made once, perhaps while the tables are
// still empty, so it must not be left to their statistics. A client that vanishes must not keep
// its locks for hours.
constexpr auto kSessionSettings = R"(
  SET search_path = pampero_store;
  SET default_transaction_isolation = 'read committed';
  SET plan_cache_mode = force_generic_plan;
  SET enable_seqscan = off;
  SET enable_bitmapscan = off;
  SET enable_hashjoin = off;
  SET enable_mergejoin = off;
  SET max_parallel_workers_per_gather = 0;
  SET jit = off;
  SET idle_in_transaction_session_timeout = '2min';
  SET tcp_keepalives_idle = 30;
  SET tcp_keepalives_interval = 10;
  SET tcp_keepalives_count = 3;
  SELECT set_config(name, 'lz4', false) FROM pg_settings
  WHERE name = 'default_toast_compression' AND 'lz4' = ANY (enumvals);
)";

std::string_view or_empty(const char* text) { return text != nullptr ? text : ""; }

PGconn* connect_to(const PostgresOptions& options) {
  // The URL overrides what stands before it. An empty value sets nothing.
  const std::array<const char*, 9> keys{
      "fallback_application_name", "connect_timeout", "keepalives_idle", "tcp_user_timeout",
      "target_session_attrs",      "dbname",          "password",        "client_encoding"};
  const std::array<const char*, 9> values{
      "pampero", "5", "30", "30000", "read-write", options.url.c_str(), options.password.c_str(),
      "UTF8"};
  return PQconnectdbParams(keys.data(), values.data(), 1);
}

}  // namespace

Rows::Rows(pg_result* result) : result_(result, PQclear) {}

int Rows::size() const { return PQntuples(result()); }

std::string_view Rows::at(int row, int column) const {
  if (PQgetisnull(result(), row, column) != 0) return {};
  return {PQgetvalue(result(), row, column),
          static_cast<std::size_t>(PQgetlength(result(), row, column))};
}

void check_url(const std::string& url) {
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> parts(
      PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  bool is_sound = parts != nullptr;
  // What follows a bare @ or / in a password is taken for the server, which errors would name.
  for (const auto* part = parts.get(); is_sound && part->keyword != nullptr; ++part) {
    const std::string_view key = part->keyword;
    is_sound =
        !((key == "host" || key == "port" || key == "dbname") && or_empty(part->val).contains('@'));
  }
  if (is_sound) return;
  throw InputError(
      "postgres: the address must read postgresql://USER@HOST:PORT/DATABASE, with libpq's options "
      "after a `?`; give a password as postgres_password");
}

Connection::Connection(const PostgresOptions& options) : session_(connect_to(options), PQfinish) {
  if (!session_) throw std::bad_alloc();
  name_ = fmt::format("{}:{}", or_empty(PQhost(session_.get())), or_empty(PQport(session_.get())));
  check(PQstatus(session_.get()) == CONNECTION_OK);
  PQsetNoticeProcessor(session_.get(), [](void*, const char*) {}, nullptr);
  const std::string_view encoding = or_empty(PQparameterStatus(session_.get(), "server_encoding"));
  if (encoding != "UTF8" && encoding != "SQL_ASCII") {
    throw InputError(fmt::format(
        "PostgreSQL at {}: the database is in {}, which cannot hold every name; create it in UTF8",
        name_, encoding));
  }
  check(PQsetnonblocking(session_.get(), 1) == 0);
  script(kSessionSettings);
}

bool Connection::has_ended() const {
  pollfd socket{.fd = PQsocket(session_.get()), .events = POLLIN};
  return poll(&socket, 1, 0) != 0;
}

void Connection::fail(std::string_view cause) const {
  throw Unavailable(fmt::format("PostgreSQL at {}: {}", name_, cause.substr(0, cause.find('\n'))));
}

void Connection::check(int succeeded) const {
  if (succeeded != 1) fail(PQerrorMessage(session_.get()));
}

void Connection::wait_for(short events) const {
  pollfd socket{.fd = PQsocket(session_.get()), .events = events};
  check(socket.fd >= 0);
  int ready = 0;
  while ((ready = poll(&socket, 1, kLongestSilenceMs)) < 0 && errno == EINTR) {
  }
  if (ready <= 0) fail("no answer in time");
  check(PQconsumeInput(session_.get()));
}

void Connection::flush() const {
  int unsent = 0;
  while ((unsent = PQflush(session_.get())) == 1) wait_for(POLLIN | POLLOUT);
  check(unsent == 0);
}

Rows Connection::receive() const {
  while (PQisBusy(session_.get()) != 0) wait_for(POLLIN);
  Rows rows(PQgetResult(session_.get()));
  if (rows.result() == nullptr) check(PQstatus(session_.get()) == CONNECTION_OK);
  if (rows.result() == nullptr || PQresultStatus(rows.result()) != PGRES_FATAL_ERROR) return rows;

  constexpr std::string_view kUniqueViolation = "23505";
  constexpr std::string_view kDeadlock = "40P01";
  const auto field = [&](int code) { return or_empty(PQresultErrorField(rows.result(), code)); };
  const std::string_view state = field(PG_DIAG_SQLSTATE);
  if (state == kUniqueViolation || state == kDeadlock) throw store::Conflict();
  fail(state.empty() ? PQresultErrorMessage(rows.result()) : field(PG_DIAG_MESSAGE_PRIMARY));
}

void Connection::receive_all() const {
  flush();
  while (receive().result() != nullptr) {
  }
}

void Connection::send(const Statement& statement, std::vector<bool>& is_answer) {
  const auto [known, is_new] =
      prepared_.try_emplace(statement.sql, std::to_string(prepared_.size()));
  const char* name = known->second.c_str();
  if (is_new) {
    check(PQsendPrepare(session_.get(), name, statement.sql.c_str(), 0, nullptr));
    is_answer.push_back(false);
  }
  std::vector<const char*> values;
  std::vector<int> lengths;
  for (const std::string_view value : split_fields(statement.parameters.encoded())) {
    values.push_back(value.data());
    lengths.push_back(static_cast<int>(value.size()));
  }
  const std::vector formats(values.size(), kBinary);
  check(PQsendQueryPrepared(session_.get(), name, statement.parameters.size(), values.data(),
                            lengths.data(), formats.data(), kBinary));
  is_answer.push_back(true);
}

std::vector<Rows> Connection::run_all(std::span<const Statement> statements) {
  check(PQenterPipelineMode(session_.get()));
  std::vector<bool> is_answer;
  for (const Statement& statement : statements) send(statement, is_answer);
  check(PQpipelineSync(session_.get()));
  flush();
  std::vector<Rows> answers;
  for (const bool is_wanted : is_answer) {
    Rows rows = receive();
    if (is_wanted) answers.push_back(std::move(rows));
    check(receive().result() == nullptr);
  }
  // The commit may still fail.
  check(PQresultStatus(receive().result()) == PGRES_PIPELINE_SYNC);
  check(PQexitPipelineMode(session_.get()));
  return answers;
}

Rows Connection::run(std::string sql, Fields parameters) {
  const Statement statement{std::move(sql), std::move(parameters)};
  return std::move(run_all({&statement, 1}).front());
}

void Connection::script(const std::string& sql) {
  check(PQsendQuery(session_.get(), sql.c_str()));
  receive_all();
}

void Connection::begin_copy(const std::string& table) {
  check(PQsendQuery(session_.get(), ("COPY " + table + " FROM STDIN (FORMAT binary)").c_str()));
  flush();
  check(PQresultStatus(receive().result()) == PGRES_COPY_IN);
  copy("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0"sv);
}

void Connection::copy(std::string_view rows) {
  if (rows.empty()) return;
  check(PQputCopyData(session_.get(), rows.data(), static_cast<int>(rows.size())));
  flush();
}

void Connection::end_copy() {
  copy("\xff\xff"sv);
  check(PQputCopyEnd(session_.get(), nullptr));
  receive_all();
}

}  // namespace pampero::archive::postgres
