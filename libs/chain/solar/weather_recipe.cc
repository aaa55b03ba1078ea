#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "chain/mending_notes.h"
#include "chain/solar/pools.h"
#include "chain/solar/settings.h"
#include "chain/solar/weather_models.h"
#include "core/parallel.h"
#include "history/runs.h"
#include "service/forecasts.h"

namespace pampero::chain {
namespace {

/// One site's past with one weather model.
struct Member {
  const config::Site* site = nullptr;
  station::SolarPast past;
  quality::Mending mending;
  Duration span{0};
};

class WeatherRecipe final : public models::Recipe {
 public:
  WeatherRecipe(const config::Config& config, v1::Variable variable, Physics physics)
      : variable_(variable), physics_(std::move(physics)), pools_(config, variable) {}

  [[nodiscard]] std::string kind(const config::Site& site) const override {
    const bool learns = site.weather && listens_to(site, variable_) &&
                        config::method_of(site).method == Method::kAuto;
    return learns ? fmt::format("{}.weather", service::variable_name(variable_)) : "";
  }

  [[nodiscard]] std::uint32_t format() const override { return WeatherModels::kFormat; }

  [[nodiscard]] std::uint64_t settings(const config::Site& site) const override {
    return solar_settings(site, true);
  }

  [[nodiscard]] Pools::Pool pool(const config::Site& site) const override {
    return pools_.of(site);
  }

  [[nodiscard]] std::optional<models::Fit> fit(const store::Transaction& store,
                                               const models::Order& order) const override {
    std::vector<std::map<std::string, Member>> by_site(order.pool.size());
    parallel_for(by_site.size(),
                 [&](std::size_t i) { by_site[i] = members_of(store, *order.pool[i], order); });

    models::Fit fit;
    std::map<std::string, std::vector<Member>> by_model;
    Duration shortest = Duration::max();
    for (std::size_t i = 0; i < by_site.size(); ++i) {
      if (!by_site[i].empty()) fit.sites.push_back(order.pool[i]);
      for (auto& [model, member] : by_site[i]) {
        shortest = std::min(shortest, member.span);
        by_model[model].push_back(std::move(member));
      }
    }
    if (std::ranges::find_first_of(fit.sites, order.due) == fit.sites.end()) return std::nullopt;

    WeatherModels all;
    for (auto& [model, members] : by_model) add_entry(model, std::move(members), order.report, all);
    if (all.entries.empty()) return std::nullopt;
    fit.payload = encode(all);
    fit.due = models::refit_time(order.until, shortest, std::chrono::days{30});
    return fit;
  }

 private:
  /// One for each weather model of which the site has enough.
  [[nodiscard]] std::map<std::string, Member> members_of(const store::Transaction& store,
                                                         const config::Site& site,
                                                         const models::Order& order) const {
    constexpr std::size_t kMostSteps = 120'000;
    const history::Meter meter(site, variable_);
    const Duration span = std::min<Duration>(100'000 * site.step, std::chrono::days{1096});
    station::Series series = meter.history(store, order.until, span, nullptr);
    std::map<std::string, Member> members;
    if (series.size() == 0) return members;
    const Time last = series.time(series.size() - 1);
    const Duration length = site.horizon + weather::kYesterday;
    std::ranges::copy(meter.sky(store, last + site.step, last + length + site.step).samples,
                      std::back_inserter(series.samples));

    for (const auto& model : history::weather_models(store, site)) {
      const auto runs =
          history::read_runs(store, site, model, series.start - site.step, last - Duration{1});
      if (runs.empty()) continue;
      const Duration reach =
          std::min(length, runs.back().table().time.back() - runs.back().issue_time);
      const std::size_t stride = runs.size() * std::max<std::size_t>(reach / site.step, 1) *
                                     order.pool.size() / kMostSteps +
                                 1;
      Member member{&site, {series}};
      // An odd stride meets every hour at which the runs start.
      for (std::size_t i = (runs.size() - 1) % (stride | 1); i < runs.size(); i += stride | 1) {
        auto run = solar_run(store, site, runs[i].table(), series.start, physics_);
        if (run.steps.count > 0 && run.table.has("ghi")) member.past.runs.push_back(std::move(run));
      }
      if (variable_ == v1::VARIABLE_POWER) member.mending = member.past.mend();
      if (member.past.days() < station::kLeastDaysWithWeather) continue;
      member.span = std::chrono::days(member.past.days());
      members[model] = std::move(member);
    }
    return members;
  }

  void add_entry(const std::string& weather_model, std::vector<Member> members,
                 v1::FitReport* report, WeatherModels& all) const {
    WeatherModels::Entry entry{weather_model};
    std::vector<station::SolarPast> pasts;
    for (Member& member : members) {
      entry.sites.push_back(member.site->id);
      pasts.push_back(std::move(member.past));
    }
    const config::Site& first = *members.front().site;
    auto model = station::fit_weather_model(pasts, first.horizon, first.weather->delay);
    if (!model) return;
    entry.model = *std::move(model);

    std::vector<std::string_view> columns{"ghi"};
    for (const auto& column : entry.model.columns) columns.emplace_back(column.name);
    for (std::size_t i = 0; report != nullptr && i < members.size(); ++i) {
      v1::FitSection& section = *report->add_sections();
      section.set_subject(entry.sites[i]);
      section.set_title(fmt::format("{} from the {}weather", service::variable_name(variable_),
                                    weather_model.empty() ? "" : weather_model + ' '));
      section.add_notes(fmt::format(
          "Learned from {} on {} days, with {} site(s). The meter gives {:.0f}% of the physical "
          "chain. On held-out days the RMSE is {:.1f}% of the clear sky.",
          fmt::join(columns, ", "), members[i].span / std::chrono::days{1}, members.size(),
          100 * entry.model.gains[i], 100 * entry.model.ensemble.rmse));
      note_mending(members[i].mending, section);
    }
    all.entries.push_back(std::move(entry));
  }

  v1::Variable variable_;
  Physics physics_;
  Pools pools_;
};

}  // namespace

std::shared_ptr<const models::Recipe> weather_recipe(const config::Config& config,
                                                     v1::Variable variable, Physics physics) {
  return std::make_shared<WeatherRecipe>(config, variable, std::move(physics));
}

}  // namespace pampero::chain
