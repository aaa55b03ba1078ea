#include "services/wind/fitting.h"

#include "core/error.h"
#include "core/parallel.h"
#include "services/wind/models.h"
#include "services/wind/report.h"

namespace pampero::wind_service {
namespace {

/// So many farms' histories are held in memory at a time.
constexpr std::size_t kFarmsAtOnce = 16;

void fit_together(const config::Config& config, std::span<const config::Site* const> sites,
                  store::Transaction& store, Time until, v1::FitReport& report) {
  std::vector<FarmFit> fits(sites.size());
  std::vector<wind::History> histories;
  histories.reserve(sites.size());
  for (std::size_t i = 0; i < sites.size(); ++i) {
    histories.push_back(read_history(store, config, *sites[i], until, &fits[i].screening));
  }
  const std::size_t tasks = sites.size() * (report.brief() ? 1 : 2);
  parallel_for(tasks, [&](std::size_t task) {
    const std::size_t i = task % sites.size();
    const config::Site& site = *sites[i];
    const wind::Farm farm = farm_of(site);
    if (task >= sites.size()) {
      fits[i].comparison = wind::compare_methods(farm, method_of(site), histories[i]);
      return;
    }
    fits[i].fit = wind::fit_model(farm, method_of(site), histories[i], site.weather.has_value());
    if (!can_forecast(farm, fits[i].fit.model, method_of(site), site.weather.has_value())) {
      throw InputError(describe_shortage(site, fits[i].fit.model, until));
    }
  });
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const wind::Model& model = fits[i].fit.model;
    if (!model.references.empty()) save_farm_model(store, *sites[i], model, until);
    *report.add_sections() = report_on(*sites[i], fits[i]);
  }
}

}  // namespace

void fit_farms(const config::Config& config, store::Transaction& store, Time until,
               v1::FitReport& report) {
  std::vector<const config::Site*> farms;
  for (const config::Site& site : config.sites) {
    if (site.kind == config::SiteKind::kWind) farms.push_back(&site);
  }
  for (std::size_t begin = 0; begin < farms.size(); begin += kFarmsAtOnce) {
    const std::size_t count = std::min(kFarmsAtOnce, farms.size() - begin);
    fit_together(config, std::span(farms).subspan(begin, count), store, until, report);
  }
}

}  // namespace pampero::wind_service
