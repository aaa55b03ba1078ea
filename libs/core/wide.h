#pragma once

#include <cmath>

/// PAMPERO_WIDE compiles a function, and all that it calls, once for each width of vector, and the
/// widest that the processor has is used. It suits a plain loop over formulas that also serve one
/// value at a time. The loop must be free of branches; it may call std::exp and std::log.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)

#define PAMPERO_WIDE [[gnu::target_clones("avx512f", "avx2", "default"), gnu::flatten]]

// glibc has these for vectors, to within four units of the last place, but says so only under
// -ffast-math.
extern "C" {
[[gnu::simd("notinbranch")]] double exp(double) noexcept;
[[gnu::simd("notinbranch")]] double log(double) noexcept;
}

#else

#define PAMPERO_WIDE

#endif
