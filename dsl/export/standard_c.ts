import type { PortableC } from "../portable.ts";

const PRELUDE = `#include <math.h>
#include <stdbool.h>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "compile without -ffast-math: a failed step is recognised by its NaN"
#endif

#if defined(__GNUC__)
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-function"
// GCC 12 assumes this alignment of a thread-local array without always providing it.
#define LOCAL static __thread __attribute__((aligned(64)))
#define APART __attribute__((noinline))
#elif defined(_MSC_VER)
#define LOCAL static __declspec(thread)
#define APART __declspec(noinline)
#else
#define LOCAL static _Thread_local
#define APART
#endif
#define POOLED LOCAL
#define RARE APART
#define COLD APART
#define SIMD
#define SIMD_SUM(...)
#define UNROLLED
#define LANES 1

static inline int quotient(int a, int b) { return a / b; }
static inline double least(double a, double b) { return b < a || b != b ? b : a; }
static inline double most(double a, double b) { return b > a || b != b ? b : a; }
`;

/** One translation unit that exports nothing, so that several materials link into one program. */
export function toStandardC(code: PortableC): string {
  return `${PRELUDE}\n${
    code.replace(/^(?=(void|int|double|bool) )/gm, "static ")
  }`;
}
