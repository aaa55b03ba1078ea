#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/error.h"
#include "core/parallel.h"
#include "history/history.h"
#include "models/recipe.h"
#include "service/codec.h"
#include "service/ticks.h"
#include "service/topics.h"

namespace pampero::models {
namespace {

enum class Standing { kHolds, kOld, kMissing };

/// Which models a job may replace.
enum class Wanted {
  kDue,
  /// Also those that were fitted on too little, since more of the past may have come.
  kDueOrProvisional,
  kAll,
};

Standing standing_of(const store::Transaction& store, const Recipe& recipe,
                     const config::Site& site, Time time, Wanted wanted) {
  if (wanted == Wanted::kAll) return Standing::kOld;
  const auto stored = load_model(store, recipe.name(store, site), recipe.format());
  if (!stored) return Standing::kMissing;
  const Terms terms = recipe.terms(site, *stored);
  if (terms.settings != recipe.settings(site)) return Standing::kMissing;
  const Time fitted_until = service::from_proto(stored->fitted_until());
  if (wanted == Wanted::kDueOrProvisional && terms.due == fitted_until + kProvisional) {
    return Standing::kMissing;
  }
  const bool has_news =
      history::newest_row(store, site, time).value_or(kDistantPast) > fitted_until;
  return time >= terms.due && has_news ? Standing::kOld : Standing::kHolds;
}

/// The fit of one pool.
struct Job {
  const Recipe* recipe = nullptr;
  std::vector<const config::Site*> pool;
  /// The sites whose models it may replace.
  std::map<const config::Site*, Standing> due;
  std::optional<Fit> fit;
  v1::FitReport report;
  std::string failure;

  Job(const store::Transaction& store, const Recipe& of, const config::Site& site, Time until,
      Wanted wanted)
      : recipe(&of), pool(of.pool(site)) {
    for (const config::Site* member : pool) {
      const Standing standing = standing_of(store, of, *member, until, wanted);
      if (standing != Standing::kHolds) due[member] = standing;
    }
  }

  void run(const store::Transaction& store, Time until, bool is_reported) {
    std::vector<const config::Site*> sites;
    sites.reserve(due.size());
    for (const auto& [site, standing] : due) sites.push_back(site);
    try {
      fit = recipe->fit(store, {pool, sites, until, is_reported ? &report : nullptr});
    } catch (const InputError& error) {
      failure = error.what();
    }
  }

  /// Returns the sites that had no model until now.
  std::vector<const config::Site*> save(store::Transaction& store, Time until) const {
    std::vector<const config::Site*> firsts;
    if (!fit) return firsts;
    for (const config::Site* site : fit->sites) {
      if (!due.contains(site)) continue;
      save_model(store, {site->id, recipe->kind(*site)}, recipe->format(), until, fit->payload,
                 Terms{fit->due, recipe->settings(*site)});
      if (due.at(site) == Standing::kMissing) firsts.push_back(site);
    }
    return firsts;
  }
};

class Fitter final : public service::Handler {
 public:
  Fitter(const config::Config& config, std::vector<std::shared_ptr<const Recipe>> recipes)
      : config_(config), recipes_(std::move(recipes)) {}

  [[nodiscard]] std::vector<std::string> topics() const override { return {topics::kFits}; }

  void handle(const bus::Message& message, service::Context& context) override {
    const auto request = service::decode<v1::FitRequest>(message.payload);
    const config::Site& site = config_.site(request.site());
    const Time until = std::min(service::from_proto(request.until()), context.now());
    for (const auto& recipe : recipes_) {
      const std::string kind = recipe->kind(site);
      if (kind.empty() || (!request.kind().empty() && kind != request.kind())) continue;
      Job job(context.store(), *recipe, site, until,
              request.kind().empty() ? Wanted::kDueOrProvisional : Wanted::kDue);
      if (!job.due.contains(&site)) continue;
      spdlog::debug("fitting {} for \"{}\" up to {}", kind, site.id, format_time(until));
      job.run(context.store(), until, false);
      if (!job.failure.empty() && failed_.insert(site.id).second) spdlog::warn("{}", job.failure);
      for (const config::Site* first : job.save(context.store(), until)) {
        context.publish(topics::kRevisions, first->id, service::make_tick(first->id, until));
      }
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    // So many pools' histories are held in memory at a time.
    constexpr std::size_t kAtOnce = 16;
    std::vector<Job> jobs;
    for (const auto& recipe : recipes_) {
      for (const config::Site& site : config_.sites) {
        if (recipe->kind(site).empty() || recipe->pool(site).front() != &site) continue;
        Job job(context.store(), *recipe, site, context.now(),
                report.only_due() ? Wanted::kDueOrProvisional : Wanted::kAll);
        job.report.set_brief(report.brief());
        if (!job.due.empty()) jobs.push_back(std::move(job));
        if (jobs.size() == kAtOnce) run_all(std::exchange(jobs, {}), context, report);
      }
    }
    run_all(std::move(jobs), context, report);
  }

 private:
  void run_all(std::vector<Job> jobs, service::Context& context, v1::FitReport& report) {
    const auto run = [&](std::size_t i) {
      jobs[i].run(context.store(), context.now(), !report.only_due());
    };
    // Each fit uses all the cores for most of its time, which is better for a few of them.
    if (jobs.size() >= 6) {
      parallel_for(jobs.size(), run);
    } else {
      for (std::size_t i = 0; i < jobs.size(); ++i) run(i);
    }
    for (const Job& job : jobs) {
      job.save(context.store(), context.now());
      report.mutable_sections()->MergeFrom(job.report.sections());
      if (job.failure.empty()) continue;
      v1::FitSection& section = *report.add_sections();
      section.set_subject(job.pool.front()->id);
      section.set_title(kNotFitted);
      section.add_warnings(job.failure);
      if (failed_.insert(job.pool.front()->id).second) spdlog::warn("{}", job.failure);
    }
  }

  const config::Config& config_;
  std::vector<std::shared_ptr<const Recipe>> recipes_;
  std::set<std::string> failed_;  ///< Each is logged once.
};

}  // namespace

std::unique_ptr<service::Handler> make_fitter(const config::Config& config,
                                              std::vector<std::shared_ptr<const Recipe>> recipes) {
  return std::make_unique<Fitter>(config, std::move(recipes));
}

}  // namespace pampero::models
