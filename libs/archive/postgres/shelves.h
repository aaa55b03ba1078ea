#pragma once

#include <array>

#include "archive/postgres/connection.h"

/// The tables that hold the store's series. Which series is in which is part of the schema.
namespace pampero::archive::postgres {

inline constexpr std::array<std::string_view, 4> kShelves{"entry", "history", "reading", "score"};

[[nodiscard]] std::string_view shelf_of(std::string_view series);

/// A key or a series' name as an index can hold it: a very long one is cut, and ends in its hash.
[[nodiscard]] std::string stored_name(std::string_view name);

struct NewEntry {
  std::string_view series;
  Time time;
  std::string_view bytes;
};

/// Appends what adds or replaces those entries, with the columns that the shelf has for its view.
void put_entries(std::string_view shelf, std::span<const NewEntry> entries,
                 std::vector<Statement>& statements);

}  // namespace pampero::archive::postgres
