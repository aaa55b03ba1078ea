#pragma once

#include <string_view>
#include <vector>

#include "config/config.h"
#include "core/method.h"

namespace pampero::config {

/// The row of kMethods by which a site is forecast.
[[nodiscard]] const MethodFacts& method_of(const Site& site);

/// Whether the site's meter has a part in its forecast: it has none in a published image method.
[[nodiscard]] bool uses_meter(const Site& site);

/// The methods of a region, "auto" first.
[[nodiscard]] std::vector<std::string_view> image_methods();

/// The forecast methods that a site's inputs allow, "auto" first.
[[nodiscard]] std::vector<std::string_view> methods_for(const Site& site);

/// Gives `method` to every site and region that can use it; the others keep their own.
/// Throws InputError, naming `option` and listing the choices, when none can.
void choose_method(Config& config, std::string_view method, std::string_view option = "--method");

}  // namespace pampero::config
