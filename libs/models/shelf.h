#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "models/recipe.h"

namespace pampero::models {

/// The sites' models of one recipe, as a handler that forecasts sees them. They are kept decoded,
/// and sites that were fitted together share theirs.
template <typename Model>
class Shelf {
 public:
  struct Fitted {
    Model model;
    std::string version;
  };
  using Decoder = std::function<Model(const v1::StoredModel&)>;

  Shelf(std::shared_ptr<const Recipe> recipe, Decoder decoder)
      : recipe_(std::move(recipe)), decoder_(std::move(decoder)) {}

  [[nodiscard]] const std::shared_ptr<const Recipe>& recipe() const { return recipe_; }

  /// Null if the site has none, or one that was fitted under other settings.
  [[nodiscard]] std::shared_ptr<const Fitted> stored(const store::Transaction& store,
                                                     const config::Site& site) {
    return recipe_->kind(site).empty() ? nullptr : look(store, site).fitted;
  }

  /// The same, and it asks for a fit on the history up to `until` if one is due by then.
  [[nodiscard]] std::shared_ptr<const Fitted> current(service::Context& context,
                                                      const config::Site& site, Time until) {
    if (recipe_->kind(site).empty()) return nullptr;
    const Place& place = look(context.store(), site);
    if (!place.fitted || until >= place.due) ask_for_fit(context, *recipe_, site, until);
    return place.fitted;
  }

 private:
  struct Place {
    std::optional<std::string> version;
    Time due;
    std::shared_ptr<const Fitted> fitted;
  };

  const Place& look(const store::Transaction& store, const config::Site& site) {
    const ModelName name = recipe_->name(store, site);
    Place& place = places_[site.id];
    if (model_version(store, name) == place.version) return place;
    const auto stored = load_model(store, name, recipe_->format());
    if (!stored) return place = {};

    const Terms terms = recipe_->terms(site, *stored);
    std::shared_ptr<const Fitted> fitted;
    if (terms.settings == recipe_->settings(site)) {
      for (const config::Site* member : recipe_->pool(site)) {
        const auto& theirs = places_[member->id].fitted;
        if (theirs && theirs->version == stored->version()) fitted = theirs;
      }
      if (!fitted) fitted = std::make_shared<const Fitted>(decoder_(*stored), stored->version());
    }
    return place = {stored->version(), terms.due, std::move(fitted)};
  }

  std::shared_ptr<const Recipe> recipe_;
  Decoder decoder_;
  std::map<std::string, Place> places_;
};

}  // namespace pampero::models
