#pragma once

#include <cstddef>
#include <cstdint>

/// What the table reader refuses, so that a wrong or hostile file cannot take all the memory.
namespace pampero::formats {

inline constexpr std::size_t kMostLineBytes = std::size_t{1} << 20;
inline constexpr std::size_t kMostColumns = 10'000;
/// Of one file, once it is unpacked.
inline constexpr std::uint64_t kMostFileBytes = std::uint64_t{16} << 30;
/// Of a file that has to be held in memory: a pipe, or JSON.
inline constexpr std::uint64_t kMostHeldBytes = std::uint64_t{256} << 20;
/// How many times its own size a gzip file may unpack to, past its first 16 MiB.
inline constexpr std::uint64_t kMostGzipRatio = 250;
/// The header must be among this many first lines that are not empty.
inline constexpr std::size_t kMostTitleLines = 300;

}  // namespace pampero::formats
