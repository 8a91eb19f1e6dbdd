/* The functions of wallfmu.h, each of which calls that of the best copy for this processor. */
#include "copy.h"
#include "targets.h"

#ifndef MOST_LANES
#define MOST_LANES 8 /* a test lowers it, to run every copy */
#endif

#ifdef HAS_WIDE_COPIES
#include <cpuid.h>

/* Asks the processor itself, as the compiler's own test needs a library that not every linker brings. */
static const Copy *best_copy(void)
{
    unsigned a, b, c, d, saved; /* the registers that the system saves */
    if (MOST_LANES < 4 || !__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return &wf_for_any;
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & 0x06) != 0x06 || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2)) return &wf_for_any;
    if (MOST_LANES < 8 || (saved & 0xe0) != 0xe0 || !(b & bit_AVX512VL) || !(b & bit_AVX512DQ)) return &wf_for_avx2;
    /* Processors that predate VBMI2 lower their clock at the full width, and the host's own code would pay for it. */
    return c & bit_AVX512VBMI2 ? &wf_for_avx512 : &wf_for_avx2;
}
#else
static const Copy *best_copy(void) { return &wf_for_any; }
#endif

/* Every copy's wall begins with room for this. */
#define COPY_OF(wall) (*(const Copy *const *)(wall))

wf_wall *wf_create(const void *model, size_t size, char message[WF_MESSAGE_SIZE])
{
    const Copy *copy = best_copy();
    wf_wall *wall = copy->create(model, size, message);
    if (wall) *(const Copy **)wall = copy;
    return wall;
}

void wf_free(wf_wall *wall)
{
    if (wall) COPY_OF(wall)->free(wall);
}

void wf_save(const wf_wall *wall, void *state) { COPY_OF(wall)->save(wall, state); }

#define AS_CALL(Result, name, parameters, arguments)                                                                   \
    Result wf_##name parameters { return COPY_OF(wall)->name arguments; }

FUNCTIONS(AS_CALL)
