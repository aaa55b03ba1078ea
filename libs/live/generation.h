#pragma once

#include <string>

#include "store/store.h"

namespace pampero::live {

/// The value under `key`, which is `proposal` if no process has set one before.
std::string agree_on(store::Store& store, const std::string& key, const std::string& proposal,
                     Time now);

/// A random name for the store's contents. It changes when the store is emptied, and only then.
[[nodiscard]] std::string store_generation(store::Store& store, Time now);

/// Whether that generation has had Bookmarks from its start. The first release kept none.
[[nodiscard]] bool began_with_bookmarks(std::string_view generation);

}  // namespace pampero::live
