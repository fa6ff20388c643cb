/* Help for loops that the compiler turns into vector instructions. */
#pragma once

/* Compiles a function once for each instruction set; the loader picks the best. Every version
 * gives the same bits, since the build forbids fused multiply-add. ThreadSanitizer starts too late
 * for the loader's choice. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_CPU __attribute__((target_clones("default", "arch=x86-64-v3")))
#else
#define FOR_EACH_CPU
#endif

/* For the helpers of such a function, which must become part of each version. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Before a loop in which no step reads what another writes. */
#ifdef __clang__
#define INDEPENDENT_STEPS
#else
#define INDEPENDENT_STEPS _Pragma("GCC ivdep")
#endif
