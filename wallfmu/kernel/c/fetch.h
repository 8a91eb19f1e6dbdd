/* Walls that step in turn push each other out of the nearer caches, and the solver would then wait for each line.
 *
 * They mostly keep their order. So a step fetches the wall that came next the last time, a little at a time while it
 * computes. A wall that nobody has fetched asks for all its lines at once. Fetching is only a hint to the processor:
 * it changes no result, and an address that has since been freed does no harm. */
#ifndef WALLFMU_FETCH_H
#define WALLFMU_FETCH_H

#include "wall.h"

WF_PRIVATE void wf_give_note(wf_wall *wall);
/* At the start and at the end of a step. */
WF_PRIVATE void wf_begin_fetching(wf_wall *wall);
WF_PRIVATE void wf_end_fetching(wf_wall *wall);

WF_PRIVATE void wf_fetch_more(Ahead *ahead);

/* For the solver's loops to call in each round. */
HOT void fetch_ahead(wf_wall *wall)
{
    if (wall->ahead.note) wf_fetch_more(&wall->ahead);
}

#endif
