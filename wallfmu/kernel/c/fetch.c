/* The notes from which a step knows what to fetch: see fetch.h. All threads share them, so each is read as a guess. */
#include "fetch.h"

#include <stddef.h>

#ifdef __GNUC__
#define NOTES 4096 /* further walls share them, and are then not fetched ahead */
#define THREADS 64 /* likewise */
#define STRETCHES 9
#define LINES_AT_ONCE 16 /* the processor drops many of a longer burst */

#define READ(place) __atomic_load_n(&(place), __ATOMIC_RELAXED)
#define WRITE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELAXED)
#define ON_OWN_LINES __attribute__((aligned(CACHE_LINE))) /* so that threads do not take them from each other */

/* A size, and not an end, so that halves of two different stretches make no endless one. */
typedef struct {
    const void *start;
    size_t size;
} Stretch;

/* It outlives its wall. */
struct ON_OWN_LINES Note {
    Stretch stretches[STRETCHES]; /* what a step of the wall reads */
    const wf_wall *follower;      /* the wall that the same thread stepped next, the last time */
    const Note *note_of_follower;
    int is_steady; /* it did so the time before too */
};

static Note notes[NOTES];
static struct ON_OWN_LINES {
    Note *note;
} latest_steps[THREADS];

void wf_give_note(wf_wall *wall)
{
    static unsigned count;
    wall->note = &notes[__atomic_fetch_add(&count, 1, __ATOMIC_RELAXED) % NOTES];
}

/* Tells threads apart by their stacks. Thread-local data would use up a scarce key in each loaded FMU on macOS. */
static size_t thread_number(void)
{
    const uint64_t stack = (uintptr_t)__builtin_frame_address(0) >> 18;
    return (size_t)(stack * 0x9e3779b97f4a7c15u >> 32) % THREADS;
}

#define ARRAY(first, count) {first, (size_t)(count) * sizeof *(first)}

static void write_stretches(const wf_wall *wall)
{
    const Stretch stretches[STRETCHES] = {
        {wall, offsetof(wf_wall, message)},
        ARRAY(wall->settings, wall->model.step_setting_count),
        ARRAY(wall->model.limits, wall->model.step_setting_count / LANES + 1),
        ARRAY(wall->slabs, wall->slab_count),
        ARRAY(wall->resistance, wall->slab_count + 1),
        ARRAY(wall->places, wall->node_count),
        ARRAY(wall->mesh.elements, wall->mesh.count),
        {wall->blocks, (size_t)wall->block_count * sizeof(Block) + sizeof(Nodes)}, /* and the idle ends after them */
        ARRAY(wall->extras, wall->extras ? 2 * wall->block_count : 0)};
    for (int k = 0; k < STRETCHES; k++) {
        WRITE(wall->note->stretches[k].start, stretches[k].start);
        WRITE(wall->note->stretches[k].size, stretches[k].size);
    }
}

HOT void fetch_now(const void *start, size_t size)
{
    UNROLLED for (size_t at = 0; at < size; at += CACHE_LINE) __builtin_prefetch((const char *)start + at);
}

/* Notes that this wall follows the thread's latest. Returns whether that step has fetched it. */
static int take_turn(const wf_wall *wall)
{
    Note **latest = &latest_steps[thread_number()].note, *before = READ(*latest);
    WRITE(*latest, wall->note);
    if (!before || before == wall->note) return 0;
    const int is_expected = READ(before->follower) == wall, was_steady = READ(before->is_steady);
    WRITE(before->follower, wall);
    WRITE(before->note_of_follower, wall->note);
    WRITE(before->is_steady, is_expected);
    return is_expected && was_steady;
}

void wf_fetch_more(Ahead *ahead)
{
    if (ahead->line >= ahead->end) {
        const Stretch *stretch = &ahead->note->stretches[ahead->count++];
        ahead->line = (uintptr_t)READ(stretch->start);
        ahead->end = ahead->line + READ(stretch->size);
    }
    for (int k = 0; k < LINES_AT_ONCE && ahead->line < ahead->end; k++, ahead->line += CACHE_LINE)
        __builtin_prefetch((const void *)ahead->line, 0, 2); /* the first cache is for the wall in hand */
    if (ahead->line >= ahead->end && ahead->count == STRETCHES) ahead->note = NULL;
}

void wf_begin_fetching(wf_wall *wall)
{
    const Note *note = wall->note;
    write_stretches(wall);
    if (!take_turn(wall))
        for (int k = 0; k < STRETCHES; k++) fetch_now(READ(note->stretches[k].start), READ(note->stretches[k].size));
    if (!READ(note->is_steady)) return;
    wall->ahead = (Ahead){.note = READ(note->note_of_follower)};
    fetch_now(wall->ahead.note, sizeof(Note));
}

void wf_end_fetching(wf_wall *wall)
{
    while (wall->ahead.note) wf_fetch_more(&wall->ahead);
}
#else
/* Standard C99 can neither fetch nor share between threads. */
void wf_give_note(wf_wall *wall) { (void)wall; }
void wf_begin_fetching(wf_wall *wall) { (void)wall; }
void wf_end_fetching(wf_wall *wall) { (void)wall; }
void wf_fetch_more(Ahead *ahead) { (void)ahead; }
#endif
