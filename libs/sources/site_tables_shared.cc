#include "sources/site_tables_shared.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <map>
#include <mutex>
#include <set>

#include "sources/site_tables.h"

namespace pampero::sources {

std::shared_ptr<const formats::LongTable> shared_long_table(const config::TableSource& source,
                                                            formats::TableKind kind) {
  struct Edition {
    std::uint64_t fingerprint = 0;
    std::shared_ptr<const formats::LongTable> table;
  };
  static std::mutex mutex;
  static std::map<std::string, Edition> editions;

  formats::TableOptions any_site = source.options;
  for (auto& [header, cell] : any_site.where) cell.clear();
  const std::string key = fmt::format("{}\n{} {} {} {}", source.path.lexically_normal().string(),
                                      static_cast<int>(kind), any_site.encoding,
                                      to_seconds(any_site.issue_time.value_or(kDistantPast)),
                                      formats::settings_of(any_site));
  const std::uint64_t now = fingerprint(source);
  const std::lock_guard lock(mutex);
  Edition& edition = editions[key];
  if (!edition.table || edition.fingerprint != now) {
    edition.table.reset();
    edition = {now, std::make_shared<const formats::LongTable>(source.path, kind, source.options)};
    spdlog::debug("{}: read for all the sites that it serves", source.path.string());
  }
  return edition.table;
}

void warn_once(const std::string& warning) {
  constexpr std::size_t kMostRemembered = 10'000;
  static std::mutex mutex;
  static std::set<std::string> said;
  const std::lock_guard lock(mutex);
  if (said.size() >= kMostRemembered) said.clear();
  if (said.insert(warning).second) spdlog::warn("{}", warning);
}

}  // namespace pampero::sources
