/* The kernel for processors with AVX2. */
#include "targets.h"

#ifdef HAS_WIDE_COPIES
#define COPY wf_for_avx2
#define LANES 4
BEGIN_TARGET("avx2")
#include "whole.h"
END_TARGET
#endif
