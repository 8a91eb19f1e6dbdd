/* The kernel: heat and moisture in a multilayer wall, by the method of horizontal lines.
 *
 * Life cycle: wf_create, write wf_settings, wf_start, then wf_step as often as needed, wf_free.
 * Walls share only constant tables, so different walls may run on different threads.
 * Functions that return int give 0 on success. Otherwise wf_message says why, and the wall is as it was.
 * Units are SI. The model names the wall's settings, outputs and fields, and gives their order: that of
 * model/variables.py. The inputs are the first settings. */
#ifndef WALLFMU_H
#define WALLFMU_H

#include <stddef.h>

/* Define WF_API as empty to keep the kernel's symbols inside a larger library. */
#ifndef WF_API
#ifdef _WIN32
#define WF_API __declspec(dllexport)
#else
#define WF_API __attribute__((visibility("default")))
#endif
#endif

/* Marks what the files share among themselves. Where they are compiled as one, define it as static. */
#ifndef WF_PRIVATE
#define WF_PRIVATE
#endif

#define WF_MESSAGE_SIZE 512
#define WF_MOST_INPUTS 48
#define WF_CAUSES 6
#define WF_EFFECTS 10

typedef struct wf_wall wf_wall;

/* Reads a model as written by kernel/packing.py; the caller keeps the bytes.
 * Returns NULL, with the cause in `message`, if they are damaged or memory runs out. */
WF_API wf_wall *wf_create(const void *model, size_t size, char message[WF_MESSAGE_SIZE]);
WF_API void wf_free(wf_wall *wall);
WF_API const char *wf_message(const wf_wall *wall);

WF_API size_t wf_setting_count(const wf_wall *wall);
WF_API size_t wf_input_count(const wf_wall *wall);
WF_API size_t wf_output_count(const wf_wall *wall);
WF_API size_t wf_field_count(const wf_wall *wall);

/* The place of a setting such as "T_ext", or -1. */
WF_API int wf_setting_slot(const wf_wall *wall, const char *key);

/* The wall owns this array, and it never moves. Write to it freely: values are checked when they are used. */
WF_API double *wf_settings(wf_wall *wall);

/* Puts the wall in its start state at `time`. Cheap, and may be repeated after settings change. */
WF_API int wf_start(wf_wall *wall, double time);

/* Makes the wall's present T and water its start state at `time`, with totals and counts at 0. The thickness
 * settings must be those that it has. */
WF_API int wf_restart(wf_wall *wall, double time);

/* Advances by `step` seconds, 0 included. The settings hold the inputs at the step's end.
 * `slopes` is NULL, or each input's rate of change, which gives its values earlier in the step. */
WF_API int wf_step(wf_wall *wall, double step, const double *slopes);

/* As wf_step without slopes, but until the wall next changes wf_undo can take it back. That leaves the settings alone.
 * `restarts` says that the inputs have jumped, so that the step uses none before it.
 * `response` is NULL, or gets the derivative of each effect by each cause, with a row for each effect:
 *   the causes are T, the vapour pressure and T_rad of the exterior air, then those of the interior air;
 *   the effects are the sensible heat, the radiation, the vapour, and the water and energy that air carries, as they
 *   enter at the exterior face over this step, then the same at the interior face. */
WF_API int wf_try_step(wf_wall *wall, double step, int restarts, double response[WF_EFFECTS * WF_CAUSES]);
WF_API int wf_undo(wf_wall *wall);

/* During its next wf_step or wf_try_step, the wall brings `next` into the processor's cache. That changes no result.
 * Call it just before that step, and let no other thread use `next` meanwhile. */
WF_API int wf_prefetch(wf_wall *wall, const wf_wall *next);

/* Goes through `count` spans of these `lengths`, each in so many equal `parts`. `inputs` and `slopes` have a row for
 * each span, as for one step. Exactly the integral of the rain arrives, whatever the steps. After each span whose
 * `record` is not 0, appends the outputs to `outputs` and the profile at `depths` to `fields`.
 * Returns the number of whole spans. Fewer than `count` means failure, and the wall is after its last good step. */
WF_API size_t wf_run(wf_wall *wall, size_t count, const double *lengths, const double *parts, const double *inputs,
                     const double *slopes, const unsigned char *record, double *outputs, size_t depth_count,
                     const double *depths, size_t field_count, double *fields);

/* Long calls then ask `should_stop` many times a second, on their own thread, and fail if it gives 1. */
WF_API int wf_listen(wf_wall *wall, int (*should_stop)(void));

/* Brings the outputs up to date and returns them. The wall owns the array, and it never moves. Zeros until started. */
WF_API const double *wf_outputs(wf_wall *wall);

/* Writes the first `field_count` fields at each depth. A depth on an interface reads its interior side. */
WF_API int wf_profile(wf_wall *wall, size_t count, const double *depths, size_t field_count, double *fields);

/* Writes statistic number `k` and returns its name, or returns NULL past the last. */
WF_API const char *wf_statistic(const wf_wall *wall, int k, double *value);

/* Writes the depth of each node: at most as many as the statistic "nodes". Returns how many. */
WF_API size_t wf_mesh(const wf_wall *wall, double *depths);

/* For convergence studies: from the next wf_start, each layer has 2^level equal elements and the mesh stays fixed. */
WF_API int wf_fix_mesh(wf_wall *wall, int level);
/* Makes that fixed mesh finer toward both ends of each layer, by so many halvings. */
WF_API int wf_grade_mesh(wf_wall *wall, int levels);

/* The whole state, settings included, started or not. wf_restore refuses damaged bytes and those of another wall. */
WF_API size_t wf_state_size(const wf_wall *wall);
WF_API void wf_save(const wf_wall *wall, void *state);
WF_API int wf_restore(wf_wall *wall, const void *state, size_t size);
/* Whether the state is whole, but that of another wall. wf_message then says what differs. */
WF_API int wf_is_foreign(wf_wall *wall, const void *state, size_t size);

/* Saturation pressure over liquid water, as the kernel evaluates it. */
WF_API double wf_saturation_pressure(const wf_wall *wall, double T);

#endif
