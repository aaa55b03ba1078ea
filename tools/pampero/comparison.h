#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "pampero/v1/models.pb.h"
#include "scores/bootstrap.h"
#include "services/verification/scorecard.h"

namespace pampero::cli {

/// Compares forecasts with each other, on the pairs that all of them have.
class Comparison {
 public:
  struct Result {
    std::string site;
    verification_service::Target target;
    std::string baseline;  ///< The first method seen for the site.
    std::string method;
    scores::RmseComparison rmse;
    Duration block;  ///< The issue times that the bootstrap keeps together.
  };

  /// `total` names a group of sites that is compared as one as well, or is empty.
  void add(const verification_service::CardKey& key, const std::string& total, Time issue_time,
           Time valid_time, double error);

  /// The totals of several sites, then each site. Empty where no site has two methods.
  [[nodiscard]] std::vector<Result> results() const;

 private:
  using Errors = std::map<std::pair<Time, Time>, double>;  ///< By issue time and valid time.
  struct Contest {
    std::string total;
    std::map<std::size_t, Errors> by_method;
  };

  std::vector<std::string> methods_;
  std::map<std::pair<std::string, verification_service::Target>, Contest> contests_;
};

[[nodiscard]] v1::ReportTable comparison_table(const std::vector<Comparison::Result>& results);

void write_comparison(const std::filesystem::path& path,
                      const std::vector<Comparison::Result>& results);

}  // namespace pampero::cli
