#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pampero/v1/models.pb.h"
#include "store/transaction.h"

namespace pampero::models {

/// Which model: the site or region that it belongs to, and what it is, such as "wind.auto".
struct ModelName {
  std::string subject;
  std::string kind;

  auto operator<=>(const ModelName&) const = default;
};

/// How long a model holds. The times are the data's own, so a backtest refits when a live system
/// would.
struct Terms {
  Time due;
  std::uint64_t settings = 0;  ///< A digest of those that it was fitted under.
};

/// Stores a new version, which running services pick up with their next message, and returns its
/// name. The last few versions are kept.
std::string save_model(store::Transaction& store, const ModelName& name,
                       std::uint32_t format_version, Time fitted_until, std::string payload,
                       const std::optional<Terms>& terms = std::nullopt);

/// The version of the newest model, without loading it.
[[nodiscard]] std::optional<std::string> model_version(const store::Transaction& store,
                                                       const ModelName& name);

/// The newest model. Throws InputError if its layout is newer than `newest_format`.
[[nodiscard]] std::optional<v1::StoredModel> load_model(const store::Transaction& store,
                                                        const ModelName& name,
                                                        std::uint32_t newest_format);

/// Copies the newest version of each model that was fitted on nothing after `until`, and counts
/// them. Those in `except` are left out.
std::size_t copy_models(store::Store& from, store::Store& to, Time until,
                        const std::vector<ModelName>& except = {});

/// Keeps decoded models in memory, and decodes again when the store has another version.
template <typename Model>
class ModelCache {
 public:
  struct Fitted {
    Model model;
    std::string version;
    Time fitted_until;
  };
  using Decoder = std::function<Model(const v1::StoredModel&)>;

  ModelCache(std::uint32_t newest_format, Decoder decoder)
      : newest_format_(newest_format), decoder_(std::move(decoder)) {}

  /// Null when the store has no such model.
  [[nodiscard]] std::shared_ptr<const Fitted> get(const store::Transaction& store,
                                                  const ModelName& name) {
    const auto version = model_version(store, name);
    if (!version) return nullptr;
    auto& cached = cached_[name];
    if (!cached || cached->version != *version) {
      const auto stored = load_model(store, name, newest_format_);
      if (!stored) return nullptr;
      cached = std::make_shared<const Fitted>(Fitted{
          decoder_(*stored), stored->version(), from_seconds(stored->fitted_until().seconds())});
    }
    return cached;
  }

 private:
  std::uint32_t newest_format_;
  Decoder decoder_;
  std::map<ModelName, std::shared_ptr<const Fitted>> cached_;
};

}  // namespace pampero::models
