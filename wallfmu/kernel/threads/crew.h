/* Many walls in one call, shared out among threads. It uses only wallfmu.h, and no FMU carries it.
 *
 * A crew starts no threads. The thread that calls it works through all the walls, and other threads may lend a hand
 * through wf_crew_help. So it works the same without them, as after a fork. Who takes a wall changes no bit. */
#ifndef WALLFMU_CREW_H
#define WALLFMU_CREW_H

#include "wallfmu.h"

typedef struct wf_crew wf_crew;

/* The caller keeps the walls, and uses them only between the crew's calls. `seats` counts the threads, with the
 * caller's. The crew sets the first `setting_counts` settings of each wall. It asks `should_stop` on the caller's
 * thread while a step takes long. Returns NULL if memory runs out. */
WF_API wf_crew *wf_crew_create(size_t count, wf_wall *const *walls, const size_t *setting_counts, size_t seats,
                               int (*should_stop)(void));
WF_API void wf_crew_free(wf_crew *crew);

/* Works from this seat, 1 or higher, and returns once no call has come for about a millisecond. */
WF_API void wf_crew_help(wf_crew *crew, size_t seat);

/* Steps all walls, or none. `settings`, `outputs` and `responses` hold those of one wall after another, and
 * `responses` may be NULL. A failure puts the settings `before` back. Sets `outcome` to the first wall that failed,
 * to the number of walls if all have stepped, or to one more than that if it was stopped.
 * `again` puts this step in the place of the latest, which was as long. A wall that would only repeat it stays. */
WF_API void wf_crew_step(wf_crew *crew, double step, int restarts, int again, const double *settings,
                         const double *before, double *outputs, double *responses, size_t *outcome);

/* Takes back the latest step, and puts these settings back. */
WF_API void wf_crew_undo(wf_crew *crew, const double *before);

/* As wf_profile. Each wall has a row of `width` depths, which ends early at a NaN, and `width` rows of `field_count`
 * fields. What a wall lacks is NaN. Returns the first wall that failed, or the number of walls. */
WF_API size_t wf_crew_profile(wf_crew *crew, size_t width, const double *depths, size_t field_count, double *fields);

#endif
