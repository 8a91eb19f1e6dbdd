/* The kernel is compiled once for each width of lanes, because the width decides how its nodes are laid out. Such a
 * copy shows nothing but its table of the functions in wallfmu.h, and choice.c passes each call on to one of them. */
#ifndef WALLFMU_COPY_H
#define WALLFMU_COPY_H

#include "wallfmu.h"

/* All but wf_create, and those without a result. Each has its result, name, parameters and arguments. */
#define FUNCTIONS(X)                                                                                                   \
    X(const char *, message, (const wf_wall *wall), (wall))                                                            \
    X(size_t, setting_count, (const wf_wall *wall), (wall))                                                            \
    X(size_t, input_count, (const wf_wall *wall), (wall))                                                              \
    X(size_t, output_count, (const wf_wall *wall), (wall))                                                             \
    X(size_t, field_count, (const wf_wall *wall), (wall))                                                              \
    X(int, setting_slot, (const wf_wall *wall, const char *key), (wall, key))                                          \
    X(double *, settings, (wf_wall *wall), (wall))                                                                     \
    X(int, start, (wf_wall *wall, double time), (wall, time))                                                          \
    X(int, restart, (wf_wall *wall, double time), (wall, time))                                                        \
    X(int, step, (wf_wall *wall, double step, const double *slopes), (wall, step, slopes))                             \
    X(int, try_step, (wf_wall *wall, double step, int restarts, double response[WF_EFFECTS * WF_CAUSES]),              \
      (wall, step, restarts, response))                                                                                \
    X(int, undo, (wf_wall *wall), (wall))                                                                              \
    X(int, prefetch, (wf_wall *wall, const wf_wall *next), (wall, next))                                               \
    X(size_t, run,                                                                                                     \
      (wf_wall *wall, size_t count, const double *lengths, const double *parts, const double *inputs,                  \
       const double *slopes, const unsigned char *record, double *outputs, size_t depth_count, const double *depths,   \
       size_t field_count, double *fields),                                                                            \
      (wall, count, lengths, parts, inputs, slopes, record, outputs, depth_count, depths, field_count, fields))        \
    X(int, listen, (wf_wall *wall, int (*should_stop)(void)), (wall, should_stop))                                     \
    X(const double *, outputs, (wf_wall *wall), (wall))                                                                \
    X(int, profile, (wf_wall *wall, size_t count, const double *depths, size_t field_count, double *fields),           \
      (wall, count, depths, field_count, fields))                                                                      \
    X(const char *, statistic, (const wf_wall *wall, int k, double *value), (wall, k, value))                          \
    X(size_t, mesh, (const wf_wall *wall, double *depths), (wall, depths))                                             \
    X(int, fix_mesh, (wf_wall *wall, int level), (wall, level))                                                        \
    X(int, grade_mesh, (wf_wall *wall, int levels), (wall, levels))                                                    \
    X(size_t, state_size, (const wf_wall *wall), (wall))                                                               \
    X(int, restore, (wf_wall *wall, const void *state, size_t size), (wall, state, size))                              \
    X(int, is_foreign, (wf_wall *wall, const void *state, size_t size), (wall, state, size))                           \
    X(double, saturation_pressure, (const wf_wall *wall, double T), (wall, T))

#define AS_MEMBER(Result, name, parameters, arguments) Result(*name) parameters;

typedef struct {
    wf_wall *(*create)(const void *model, size_t size, char message[WF_MESSAGE_SIZE]);
    void (*free)(wf_wall *wall);
    void (*save)(const wf_wall *wall, void *state);
    FUNCTIONS(AS_MEMBER)
} Copy;

extern const Copy wf_for_any, wf_for_avx2, wf_for_avx512;

#endif
