#pragma once

#include <cstddef>
#include <functional>

/// Compiles a function for several instruction sets; the best is chosen when the program starts.
/// Mark its inner loops `#pragma omp simd`. No reductions: their order would depend on the vector width.
#if defined(__x86_64__) && !defined(__clang__) && !defined(TEXRENDER_SANITIZE)
#define TEXRENDER_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define TEXRENDER_VECTORISED
#endif

namespace texrender {

/// Caps the threads that `parallel_for` keeps busy, for a process that shares the machine with its siblings.
void limit_threads(int count);
int thread_limit();

/// Calls `work` with every index below `count`, on whichever cores are idle. Calls may nest.
/// If several throw, the exception of the lowest index is rethrown, so messages do not depend on timing.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

/// Starts `work` on another thread if this process has several. Calling the result waits for `work` or else runs
/// it, rethrows its exception, and frees it.
std::function<void()> in_background(std::function<void()> work);

/// As `parallel_for`, over the ranges [begin, end) of at most `step` that cover [0, count).
void parallel_ranges(int count, int step, const std::function<void(int begin, int end)>& work);

}  // namespace texrender
