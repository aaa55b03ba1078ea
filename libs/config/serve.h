#pragma once

namespace pampero::config {

class Section;

/// How the live services are reached, and what they connect to.
struct Serve {};

[[nodiscard]] Serve read_serve(Section& root);

}  // namespace pampero::config
