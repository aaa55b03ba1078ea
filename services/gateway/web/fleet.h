#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "archive/archive.h"
#include "config/config.h"
#include "pampero/v1/page.pb.h"
#include "services/gateway/caller.h"

namespace pampero::gateway_service {

struct FleetQuery {
  /// Words that must all be in the id, kind, region or notice, whatever their case and accents.
  std::string search;
  /// One of PageSubject's states, or empty for all.
  std::string state;
  int most_rows = 100;
};

/// The state of every site and portfolio. Taking it reads the store several times for each, so all
/// callers share one survey, and a large fleet's is renewed in the background, for at most a tenth
/// of the time. A search then costs no reading. It may be used from any thread.
class Fleet {
 public:
  Fleet(const config::Config& config, archive::Archive& archive)
      : config_(&config), archive_(&archive) {}
  ~Fleet() { is_closing_ = true; }
  Fleet(const Fleet&) = delete;
  Fleet& operator=(const Fleet&) = delete;

  [[nodiscard]] v1::PageOverview overview(const Scope& scope, const FleetQuery& query, Time now);

  /// Gives the sites of a map their kinds and states.
  void mark(v1::PageSky& map, Time now);

 private:
  using Watch = std::chrono::steady_clock;

  struct Survey {
    struct Row {
      v1::PageSubject subject;
      std::string searched_text;
    };
    std::vector<Row> rows;  ///< The most pressing first.
    std::map<std::string, std::size_t> places;
    Time time;
    Watch::time_point ended;
    Watch::duration took{0};
  };

  [[nodiscard]] std::shared_ptr<const Survey> take_survey(Time now) const;
  [[nodiscard]] std::shared_ptr<const Survey> recent_survey(Time now);

  const config::Config* config_;
  archive::Archive* archive_;
  std::atomic<bool> is_closing_ = false;
  std::mutex mutex_;
  std::shared_ptr<const Survey> kept_;
  /// Last, so that its destructor waits while the rest still stands.
  std::future<std::shared_ptr<const Survey>> under_way_;
};

}  // namespace pampero::gateway_service
