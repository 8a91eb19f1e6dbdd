/* Each seat has its own stretch of the walls, so that they stay in one core's cache from call to call. A thread takes
 * walls from its own stretch, a few at a time, and then from those of the others.
 *
 * Waking a thread takes as long as dozens of walls do, so helpers wait awake for a while. They give way to other
 * programs as they wait. */
#include "crew.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef _WIN32
#include <windows.h>
#define GIVE_WAY() SwitchToThread()
#else
#include <sched.h>
#define GIVE_WAY() sched_yield()
#endif

#ifdef __GNUC__
#define READ(place) __atomic_load_n(&(place), __ATOMIC_ACQUIRE)
#define WRITE(place, value) __atomic_store_n(&(place), value, __ATOMIC_RELEASE)
#define SUBTRACT(place, value) __atomic_sub_fetch(&(place), value, __ATOMIC_ACQ_REL)
#define REPLACE(place, old, new) __sync_bool_compare_and_swap(&(place), old, new)
#else
#define READ(place) InterlockedCompareExchange(&(place), 0, 0)
#define WRITE(place, value) InterlockedExchange(&(place), value)
#define SUBTRACT(place, value) InterlockedExchangeAdd(&(place), -(value))
#define REPLACE(place, old, new) (InterlockedCompareExchange(&(place), new, old) == (old))
#endif

#define IDLE_ROUNDS 2000 /* of giving way, after which a helper leaves */
#define APART 128        /* bytes between counters, so that no two share a cache line */

typedef struct {
    wf_wall *wall;
    size_t first_setting, setting_count, first_output, output_count;
    int has_stepped; /* in the latest step */
    int has_failed;  /* in the latest job */
} Member;

typedef struct {
    long end, size; /* its walls are the `size` before number `end` */
    long left;      /* the last so many of them are not taken yet */
    char gap[APART];
} Stretch;

typedef struct {
    /* Gives 1 if that wall fails. `next` is NULL, or the wall that the same thread takes after it. */
    int (*work)(wf_crew *crew, size_t number, const wf_wall *next);
    int may_stop, restarts, again;
    double step;
    const double *settings, *depths;
    double *outputs, *responses, *fields;
    size_t width, field_count;
} Job;

struct wf_crew {
    size_t count, seats;
    Member *members;
    Stretch *stretches;
    int (*should_stop)(void);
    Job job; /* a thread may read it while it holds walls that it has taken */
    long is_stopped;
    time_t asked; /* when should_stop was */
    char gap[APART];
    long unfinished; /* walls */
};

wf_crew *wf_crew_create(size_t count, wf_wall *const *walls, const size_t *setting_counts, size_t seats,
                        int (*should_stop)(void))
{
    wf_crew *crew = malloc(sizeof *crew);
    if (!crew) return NULL;
    *crew = (wf_crew){.count = count, .seats = seats, .should_stop = should_stop};
    crew->members = calloc(count, sizeof(Member));
    crew->stretches = calloc(seats, sizeof(Stretch));
    if (!crew->members || !crew->stretches) {
        wf_crew_free(crew);
        return NULL;
    }
    for (size_t k = 0, settings = 0, outputs = 0; k < count; k++) {
        crew->members[k] = (Member){walls[k], settings, setting_counts[k], outputs, wf_output_count(walls[k]), 0, 0};
        settings += crew->members[k].setting_count;
        outputs += crew->members[k].output_count;
    }
    for (size_t seat = 0; seat < seats; seat++) {
        crew->stretches[seat].end = (long)(count * (seat + 1) / seats);
        crew->stretches[seat].size = crew->stretches[seat].end - (long)(count * seat / seats);
    }
    return crew;
}

void wf_crew_free(wf_crew *crew)
{
    free(crew->members);
    free(crew->stretches);
    free(crew);
}

/* ---- Sharing out a job */

/* On the caller's thread, once a second. A wall that takes long asks for itself, and fails. */
static void listen_now_and_then(wf_crew *crew, int has_failed)
{
    const time_t now = time(NULL);
    if (now == crew->asked && !has_failed) return;
    crew->asked = now;
    if (crew->should_stop()) WRITE(crew->is_stopped, 1);
}

/* Returns whether it found work. It takes fewer walls as the stretch runs out, so that all threads end together. */
static int work_on(wf_crew *crew, Stretch *stretch, int is_caller)
{
    const long left = READ(stretch->left), taken = crew->seats == 1 ? left : (left + 3) / 4;
    if (left == 0) return 0;
    if (!REPLACE(stretch->left, left, left - taken)) return 1;
    const size_t first = (size_t)(stretch->end - left), end = first + (size_t)taken;
    for (size_t k = first; k < end; k++) {
        crew->members[k].has_failed = crew->job.work(crew, k, k + 1 < end ? crew->members[k + 1].wall : NULL);
        if (is_caller && crew->job.may_stop) listen_now_and_then(crew, crew->members[k].has_failed);
    }
    SUBTRACT(crew->unfinished, taken);
    return 1;
}

static int work_from(wf_crew *crew, size_t seat)
{
    int has_worked = 0;
    for (size_t k = 0; k < crew->seats; k++)
        while (work_on(crew, &crew->stretches[(seat + k) % crew->seats], seat == 0)) has_worked = 1;
    return has_worked;
}

void wf_crew_help(wf_crew *crew, size_t seat)
{
    for (int idle = 0; idle < IDLE_ROUNDS; idle++) {
        if (work_from(crew, seat)) idle = 0;
        GIVE_WAY();
    }
}

/* Returns the first wall that failed, or the number of walls. */
static size_t do_job(wf_crew *crew, Job job)
{
    size_t first = 0;
    crew->job = job;
    WRITE(crew->is_stopped, 0);
    WRITE(crew->unfinished, (long)crew->count);
    for (size_t seat = 0; seat < crew->seats; seat++) WRITE(crew->stretches[seat].left, crew->stretches[seat].size);
    work_from(crew, 0);
    while (READ(crew->unfinished)) {
        GIVE_WAY();
        if (job.may_stop) listen_now_and_then(crew, 0);
    }
    while (first < crew->count && !crew->members[first].has_failed) first++;
    return first;
}

/* ---- The jobs */

static void set_settings(const Job *job, const Member *member)
{
    memcpy(wf_settings(member->wall), job->settings + member->first_setting, member->setting_count * sizeof(double));
}

static int has_settings(const Job *job, const Member *member)
{
    const double *given = job->settings + member->first_setting;
    return memcmp(wf_settings(member->wall), given, member->setting_count * sizeof(double)) == 0;
}

static int undo_wall(wf_crew *crew, size_t number, const wf_wall *next)
{
    Member *member = &crew->members[number];
    (void)next;
    if (member->has_stepped) wf_undo(member->wall);
    member->has_stepped = 0;
    set_settings(&crew->job, member);
    return 0;
}

void wf_crew_undo(wf_crew *crew, const double *before) { do_job(crew, (Job){.work = undo_wall, .settings = before}); }

/* The others go on after a wall has failed, so that the first to fail is the same on any number of threads. */
static int step_wall(wf_crew *crew, size_t number, const wf_wall *next)
{
    const Job *job = &crew->job;
    Member *member = &crew->members[number];
    double *response = job->responses ? job->responses + number * WF_EFFECTS * WF_CAUSES : NULL;
    if (!job->again || response || !has_settings(job, member)) {
        if (job->again) wf_undo(member->wall);
        member->has_stepped = 0;
        if (READ(crew->is_stopped)) return 0;
        set_settings(job, member);
        wf_prefetch(member->wall, next);
        if (wf_try_step(member->wall, job->step, job->restarts, response)) return 1;
        member->has_stepped = 1;
    }
    memcpy(job->outputs + member->first_output, wf_outputs(member->wall), member->output_count * sizeof(double));
    return 0;
}

void wf_crew_step(wf_crew *crew, double step, int restarts, int again, const double *settings, const double *before,
                  double *outputs, double *responses, size_t *outcome)
{
    const Job job = {.work = step_wall, .may_stop = 1, .restarts = restarts, .again = again, .step = step,
                     .settings = settings, .outputs = outputs, .responses = responses};
    const size_t first_failed = do_job(crew, job);
    *outcome = READ(crew->is_stopped) ? crew->count + 1 : first_failed;
    if (*outcome != crew->count) wf_crew_undo(crew, before);
}

static int profile_wall(wf_crew *crew, size_t number, const wf_wall *next)
{
    const Job *job = &crew->job;
    wf_wall *wall = crew->members[number].wall;
    const double *depths = job->depths + number * job->width;
    double *fields = job->fields + number * job->width * job->field_count;
    const size_t own = wf_field_count(wall) < job->field_count ? wf_field_count(wall) : job->field_count;
    size_t count = 0;
    (void)next;
    while (count < job->width && !isnan(depths[count])) count++;
    if (wf_profile(wall, count, depths, own, fields)) return 1;
    /* Spreads the rows out, from the last one on. */
    for (size_t row = count; own < job->field_count && row-- > 0;) {
        memmove(fields + row * job->field_count, fields + row * own, own * sizeof(double));
        for (size_t f = own; f < job->field_count; f++) fields[row * job->field_count + f] = NAN;
    }
    for (size_t k = count * job->field_count; k < job->width * job->field_count; k++) fields[k] = NAN;
    return 0;
}

size_t wf_crew_profile(wf_crew *crew, size_t width, const double *depths, size_t field_count, double *fields)
{
    const Job job = {.work = profile_wall, .depths = depths, .fields = fields,
                     .width = width, .field_count = field_count};
    return do_job(crew, job);
}
