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
/// Any file may unpack to this; the ratios below count past it.
inline constexpr std::uint64_t kAlwaysUnpacked = std::uint64_t{16} << 20;
/// How many times its own size a gzip file may unpack to.
inline constexpr std::uint64_t kMostGzipRatio = 250;
/// The header must be among this many first lines that are not empty.
inline constexpr std::size_t kMostTitleLines = 300;
/// That the columns of `where` and `sum_over` tell apart in one file.
inline constexpr std::size_t kMostSeries = 100'000;
/// That a few rows may be spread over, when each holds for long.
inline constexpr std::int64_t kMostSpreadRows = 10'000'000;

/// What a workbook may unpack to. Real sheets reach some 50 times their size.
inline constexpr std::uint64_t kMostWorkbookRatio = 100;
inline constexpr std::uint64_t kMostWorkbookBytes = std::uint64_t{4} << 30;
inline constexpr std::uint32_t kMostWorkbookParts = 10'000;
inline constexpr std::size_t kMostSheets = 1000;
inline constexpr std::size_t kMostMergedCells = 1'000'000;
inline constexpr int kMostXmlDepth = 64;

}  // namespace pampero::formats
