/* The kernel for processors with AVX-512. */
#include "targets.h"

#ifdef HAS_WIDE_COPIES
#define COPY wf_for_avx512
#define LANES 8
BEGIN_TARGET("avx512vl,avx512dq")
#include "whole.h"
END_TARGET
#endif
