#include "models/store.h"

#include <fmt/core.h>

#include "core/error.h"
#include "core/random.h"
#include "service/codec.h"

namespace pampero::models {
namespace {

constexpr std::size_t kVersionsKept = 3;
constexpr std::string_view kModelPrefix = "model/";

// A model is a series of its versions. The newest one's name also stands alone, to be cheap to ask.
std::string model_series(const ModelName& name) {
  return std::string(kModelPrefix) + store::key({name.subject, name.kind});
}

std::string version_key(const std::string& series) { return "version-of-" + series; }

void put_model(store::Transaction& store, const std::string& series, const v1::StoredModel& model) {
  const Time fitted_until = service::from_proto(model.fitted_until());
  // The latest fit is the one in use, even when it was asked to stop at an earlier time.
  std::size_t kept = 1;
  for (const auto& entry : store.range(series, {.newest_first = true})) {
    if (entry.time >= fitted_until || ++kept > kVersionsKept) store.erase(series, entry.time);
  }
  store.append(series, fitted_until, model.SerializeAsString());
  store.put(version_key(series), store::Blob(model.version()));
}

}  // namespace

std::string save_model(store::Transaction& store, const ModelName& name,
                       std::uint32_t format_version, Time fitted_until, std::string payload,
                       const std::optional<Terms>& terms) {
  v1::StoredModel model;
  model.set_format_version(format_version);
  model.set_version(
      fmt::format("{}-{:08x}", format_time(fitted_until), stable_hash(payload) >> 32));
  *model.mutable_fitted_until() = service::to_proto(fitted_until);
  model.set_payload(std::move(payload));
  if (terms) {
    *model.mutable_due() = service::to_proto(terms->due);
    model.set_settings(terms->settings);
  }
  put_model(store, model_series(name), model);
  return model.version();
}

std::optional<std::string> model_version(const store::Transaction& store, const ModelName& name) {
  const auto version = store.get(version_key(model_series(name)));
  if (!version) return std::nullopt;
  return std::string(version->bytes());
}

std::optional<v1::StoredModel> load_model(const store::Transaction& store, const ModelName& name,
                                          std::uint32_t newest_format) {
  const auto entry = store.latest(model_series(name));
  if (!entry) return std::nullopt;
  auto model = service::decode<v1::StoredModel>(entry->value);
  if (model.format_version() > newest_format) {
    throw InputError(
        fmt::format("the {} model of \"{}\" has format {}, and this release reads up "
                    "to {}; upgrade Pampero, or run `pampero fit`",
                    name.kind, name.subject, model.format_version(), newest_format));
  }
  return model;
}

std::size_t copy_models(store::Store& from, store::Store& to, Time until,
                        const std::vector<ModelName>& except) {
  const store::Transaction source(from);
  store::Transaction target(to);
  std::size_t copied = 0;
  for (const auto& series : from.series_names(std::string(kModelPrefix))) {
    if (std::ranges::count(except, series, model_series) > 0) continue;
    if (const auto entry = source.latest(series, until)) {
      put_model(target, series, service::decode<v1::StoredModel>(entry->value));
      ++copied;
    }
  }
  // No value here has a lifetime, and this is not the place to let others' values expire.
  target.commit(kDistantPast);
  return copied;
}

}  // namespace pampero::models
