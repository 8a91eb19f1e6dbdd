/* Lets a file of this folder use instructions that the compiler's flags do not allow. */
#ifndef WALLFMU_TARGETS_H
#define WALLFMU_TARGETS_H

/* GCC for Windows does not align the stack for wide registers. */
#if defined __x86_64__ && !defined _MSC_VER && (defined __clang__ || (__GNUC__ >= 8 && !defined _WIN32))
#define HAS_WIDE_COPIES 1
#endif

/* The system's headers come before that, as their functions are for any processor. */
#ifdef HAS_WIDE_COPIES
#include <immintrin.h>
#endif
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define BEGIN_TARGET(names) PRAGMA(clang attribute push(__attribute__((target(names))), apply_to = function))
#define END_TARGET PRAGMA(clang attribute pop)
#else
#define BEGIN_TARGET(names) PRAGMA(GCC target(names))
#define END_TARGET
#endif

#endif
