/* One internal step: solving it, and making it the state. */
#ifndef WALLFMU_ATTEMPT_H
#define WALLFMU_ATTEMPT_H

#include "data/wall.h"

/* One call of wf_step, or one span of wf_run. */
typedef struct {
    double length, done;
    double stop; /* where the caller's step in hand ends; a span has several */
    const double *slopes;
    int exact;      /* the inputs are known throughout the call, not only at its end, so their jumps are real */
    int exact_rain; /* the rain's integral over the call must arrive */
    int is_run;     /* its steps may be shortened for the sake of ice; a host's step must stay one step */
    int restarts;   /* the caller knows that the inputs have jumped */
} Request;

#define EACH_INPUTS(wall, first) for (int first = 0; first < (wall)->model.input_count; first += LANES)

/* LANES inputs from the slot `first` on, at `elapsed` seconds into the call. */
HOT Lanes input_lanes_at(const wf_wall *wall, const Request *request, int first, double elapsed)
{
    const Limits *limits = &wall->model.limits[first / LANES];
    const double to_come = request->length - elapsed;
    Lanes inputs = lanes_at(wall->settings + first);
    if (request->slopes && to_come > 0)
        inputs -= first_lanes_at(request->slopes + first, wall->model.input_count - first, all(0)) * to_come;
    return least(most(inputs, limits->lowest), limits->highest);
}

WF_PRIVATE Outcome wf_attempt(wf_wall *wall, const Request *request, double step, int cautious, Formula *formula);
WF_PRIVATE void wf_accept(wf_wall *wall, const Formula *formula);

#endif
