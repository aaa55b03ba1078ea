#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>

#include "config/methods.h"
#include "core/error.h"
#include "replay/hindcast.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "tools/pampero/forecast_file.h"
#include "tools/pampero/scoring.h"
#include "tools/pampero/services.h"

namespace pampero::cli {
namespace {

/// The forecasts of the configuration's sites and portfolios. A method that an earlier file also
/// has for the same site gets its own file's name in front.
std::vector<v1::Forecast> read_entrants(const config::Config& config,
                                        const std::vector<std::string>& files,
                                        const Arguments& arguments) {
  std::vector<v1::Forecast> entrants;
  std::map<std::pair<std::string, std::string>, const std::string*> file_of_method;
  for (const std::string& file : files) {
    std::set<std::string> unknown;
    const std::size_t before = entrants.size();
    for (v1::Forecast& forecast : read_forecast_file(file, arguments, config)) {
      if (config.find_site(forecast.site()) == nullptr &&
          config.find_portfolio(forecast.site()) == nullptr) {
        unknown.insert(forecast.site());
        continue;
      }
      const std::pair key{forecast.site(), forecast.method()};
      if (file_of_method.emplace(key, &file).first->second != &file) {
        forecast.set_method(fmt::format("{}: {}", file, forecast.method()));
      }
      forecast.set_id(service::forecast_id(forecast.site(), forecast.variable(), forecast.method(),
                                           service::from_proto(forecast.issue_time())));
      // A vendor's issue time is when it delivered, whatever the delays of our own inputs.
      if (!forecast.has_known_time()) *forecast.mutable_known_time() = forecast.issue_time();
      entrants.push_back(std::move(forecast));
    }
    const auto strangers =
        unknown.empty() ? ""
                        : fmt::format("{} of its sites, such as \"{}\", are not in {}",
                                      unknown.size(), *unknown.begin(), config.file.string());
    if (entrants.size() == before) {
      throw InputError(
          fmt::format("{}: {}", file, unknown.empty() ? "it holds no forecast" : strangers));
    }
    if (!unknown.empty()) spdlog::warn("{}: {}, and are not scored", file, strangers);
  }
  return entrants;
}

/// A value is taken as the mean over the site's step, which is wrong for a file of other steps.
void warn_of_other_steps(const config::Config& config, const std::vector<v1::Forecast>& entrants) {
  for (const auto& forecast : entrants) {
    const config::Site* site = config.find_site(forecast.site());
    const Duration step = service::from_proto(forecast.step());
    if (site == nullptr || step.count() == 0 || step == site->step) continue;
    spdlog::warn(
        "{} has values every {}, but is scored against means over the site's step of {}; "
        "if they are means over {}, set that `step`",
        forecast.id(), format_duration(step), format_duration(site->step), format_duration(step));
    return;
  }
}

/// The reference method's runs, by site, variable and issue time.
class References {
 public:
  void add(const v1::Forecast& forecast) {
    auto& run = runs_[{forecast.site(), forecast.variable()}][forecast.issue_time().seconds()];
    run.step_seconds = forecast.step().seconds();
    for (const auto& step : forecast.steps()) run.means[step.valid_time().seconds()] = step.mean();
  }

  /// Sets the steps' references from the newest run that was less than a step old at the issue.
  void attach(v1::Forecast& forecast, const std::string& name) {
    const auto& runs = runs_[{forecast.site(), forecast.variable()}];
    const auto later = runs.upper_bound(forecast.issue_time().seconds());
    if (later == runs.begin()) return;
    const auto& [issued, run] = *std::prev(later);
    if (forecast.issue_time().seconds() - issued >= run.step_seconds) return;
    forecast.set_reference_method(name);
    for (auto& step : *forecast.mutable_steps()) {
      const auto mean = run.means.find(step.valid_time().seconds());
      if (mean != run.means.end()) step.set_reference(mean->second);
    }
  }

 private:
  struct Run {
    std::int64_t step_seconds = 0;
    std::map<std::int64_t, double> means;
  };
  std::map<std::pair<std::string, v1::Variable>, std::map<std::int64_t, Run>> runs_;
};

Period issue_period(const std::vector<v1::Forecast>& forecasts) {
  Period period{kDistantFuture, kDistantPast};
  for (const auto& forecast : forecasts) {
    const Time issued = service::from_proto(forecast.issue_time());
    period = {std::min(period.from, issued), std::max(period.to, issued + Duration{1})};
  }
  return period;
}

Period valid_period(const std::vector<v1::Forecast>& forecasts) {
  Period period = issue_period(forecasts);
  for (const auto& forecast : forecasts) {
    period.to = std::max(period.to, service::from_proto(forecast.steps().rbegin()->valid_time()));
  }
  return period;
}

void run_verify(const Arguments& arguments) {
  config::Config config = config::load(*arguments.text("CONFIG"));
  const std::string reference = arguments.text("--reference").value_or("persistence");
  config::choose_method(config, reference, "--reference");
  const std::filesystem::path out = *arguments.text("--out");
  const auto files = arguments.texts("FORECASTS");
  auto entrants = read_entrants(config, files, arguments);
  warn_of_other_steps(config, entrants);
  const Period period = issue_period(entrants);
  MarketTerms terms = read_market_terms(arguments, config, valid_period(entrants));
  const replay::Inputs inputs = replay::read_inputs(config);

  Scoring scoring(config, inputs, std::move(terms));
  for (const auto& forecast : entrants) scoring.compare(forecast);
  References references;
  hindcast(config, inputs, forecasting_services(config), period,
           {.forecast =
                [&](const v1::Forecast& forecast) {
                  if (forecast.method() == reference) references.add(forecast);
                },
            .estimates = [&](const auto& estimates) { scoring.scorer().add_estimates(estimates); },
            .image_errors = [](const auto&) {}});
  for (auto& forecast : entrants) {
    references.attach(forecast, reference);
    scoring.add_forecast(forecast);
    scoring.scorer().settle();
  }

  v1::Report report;
  report.set_title("Forecast verification");
  report.add_notes(fmt::format("Forecasts issued from {} to {}, in {}.", format_time(period.from),
                               format_time(period.to - Duration{1}), fmt::join(files, ", ")));
  scoring.finish(out, std::move(report));
}

}  // namespace

Command verify_command() {
  return {.name = "verify",
          .summary = "Score any forecasts, a vendor's too, and compare them",
          .details =
              "Scores each file against the configuration's measurements and scans, and writes\n"
              "scores.csv and report.html. Where a site has several methods, comparison.csv holds\n"
              "each against the first, on the pairs that all of them have. With --prices,\n"
              "savings.csv holds what each saves against the first and against the reference.\n\n"
              "Example: pampero verify pampero.yaml vendor.csv out/forecasts.csv --out compared",
          .options = with_forecast_file_options(with_market_options(
              {config_option(),
               {.name = "FORECASTS",
                .help = "Tables with the columns of forecasts.csv",
                .required = true,
                .repeatable = true},
               {.name = "--reference",
                .value = "METHOD",
                .help = "The method that skill is measured against (default: persistence)"},
               out_option()})),
          .run = run_verify};
}

}  // namespace pampero::cli
