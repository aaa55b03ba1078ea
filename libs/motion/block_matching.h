#pragma once

namespace pampero::motion {

struct Field;
struct ScanPair;

/// The defaults are those of Giacosa 2020, for scans 30 minutes apart.
struct BlockOptions {
  int grid_px = 30;     ///< From one vector to the next.
  int cell_px = 75;     ///< The side of the square that is matched.
  int search_px = 135;  ///< The side of the square in which it is sought.
  int step_px = 5;      ///< From one shift that is tried to the next.
};

/// Lorenz's cloud motion vectors: each cell of the older scan takes the shift with the least mean
/// squared difference, the shortest in a tie, and the vectors are then smoothed 3 × 3. At the
/// image's edge a shift is tried if at least half of the cell stays inside.
[[nodiscard]] Field match_blocks(const ScanPair& scans, const BlockOptions& options = {});

}  // namespace pampero::motion
