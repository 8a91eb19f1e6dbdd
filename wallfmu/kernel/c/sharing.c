/* Lets the walls of a process share equal tables, so that many walls do not crowd each other out of the cache.
 *
 * A table never changes once it is shared, so no result depends on it. */
#include <stdlib.h>
#include <string.h>

#include "lanes.h"
#include "model.h"

#ifdef __GNUC__
#define SHELVES 1024

typedef struct Shared {
    struct Shared *next;
    double *cubics;
    size_t size;
    int users;
} Shared;

static Shared *shelves[SHELVES];
static char is_locked[SHELVES];

/* Finds the shelf from a few of the numbers, and locks it. Nobody holds one for longer than a comparison. */
static size_t lock_shelf(const Table *table)
{
    uint64_t hash = table->size, bits;
    for (size_t k = 0; k < 64; k++) {
        memcpy(&bits, table->cubics + (table->size / sizeof(double) - 1) * k / 63, sizeof bits);
        hash = (hash ^ bits) * 0x9e3779b97f4a7c15u;
    }
    const size_t shelf = (size_t)(hash >> 32) % SHELVES;
    while (__atomic_test_and_set(&is_locked[shelf], __ATOMIC_ACQUIRE)) continue;
    return shelf;
}

void wf_share_table(Table *table)
{
    if (!table->cubics) return;
    const size_t shelf = lock_shelf(table);
    Shared *found = shelves[shelf];
    while (found && (found->size != table->size || memcmp(found->cubics, table->cubics, table->size)))
        found = found->next;
    if (!found && (found = malloc(sizeof *found + CACHE_LINE + table->size))) {
        *found = (Shared){shelves[shelf], memcpy(on_cache_line(found + 1), table->cubics, table->size), table->size, 0};
        shelves[shelf] = found;
    }
    if (found) {
        found->users++;
        free(table->cubics);
        table->cubics = found->cubics;
    }
    __atomic_clear(&is_locked[shelf], __ATOMIC_RELEASE);
}

/* Whether it was shared or not. */
void wf_free_table(Table *table)
{
    if (!table->cubics) return;
    const size_t shelf = lock_shelf(table);
    Shared **link = &shelves[shelf];
    while (*link && (*link)->cubics != table->cubics) link = &(*link)->next;
    Shared *found = *link;
    if (!found) {
        free(table->cubics);
    } else if (--found->users == 0) {
        *link = found->next;
        free(found);
    }
    __atomic_clear(&is_locked[shelf], __ATOMIC_RELEASE);
}
#else
/* Standard C99 has no lock, so each wall keeps its own. */
void wf_share_table(Table *table) { (void)table; }
void wf_free_table(Table *table) { free(table->cubics); }
#endif
