/* A caller's step: checking it, covering it with internal steps under error control, and undoing it if that fails. */
#include <math.h>
#include <stddef.h>
#include <string.h>

#include "data/checks.h"
#include "data/prefetch.h"
#include "data/tangents.h"
#include "mesh/layout.h"
#include "stepping/attempt.h"
#include "stepping/errors.h"
#include "stepping/ice_control.h"
#include "stepping/trial.h"

#define NEGLIGIBLE_STEP 1e-7 /* s; a shorter call moves only the clock, as rounding would swamp the storage rate */
#define SHORTEST_STEP 1e-10
#define FINEST_CONTROL 1e-3  /* s; error control asks for no shorter step */
#define FINEST_CAUTIOUS 0.1  /* s; the same around a cautious step */
#define MOST_STEPS 1e7       /* in one call */
#define MOST_FAILURES 20     /* in a row; each quarters the step */
#define TINY_STEP 1e-4       /* s */
#define WARY_GROWTH 1.25     /* this and the next were chosen on the 18 slowest of 14,000 stress cases */
#define FORGETTING 0.9       /* of failures, with each step that converges */
#define STRIDE 3600.0        /* s for which effort.c allows its work, or half of max_step if that is less */
#define SMALL_JUMP 1e-3      /* of the inputs: 0.01 K */

/* How far the inputs jump as the call begins, on the scale of errors.c. */
static double input_jump(const wf_wall *wall, const Request *request)
{
    Lanes jump = all(0);
    if (wall->now.steps == 0) return 1;
    if (request->done > 0) return 0; /* within a span they are straight */
    EACH_INPUTS(wall, first) {
        const Lanes change = input_lanes_at(wall, request, first, 0) - lanes_at(wall->now.inputs + first);
        jump = most(jump, wall->model.limits[first / LANES].jump_weight * size_of(change));
    }
    return largest_in(jump);
}

/* Plain BDF2 takes the rain as values of a smooth curve. Held rain would come half a step late, and uneven steps
 * would then gain or lose some. */
static int rain_is_smooth(wf_wall *wall)
{
    const double rain = greater(SETTING(wall, g_rain), 0), before = wall->now.rain_change;
    const double change = wall->now.rain_change = rain - wall->now.inputs[wall->model.slots.g_rain];
    return change * before > 0 && fabs(change) < 0.1 * rain;
}

/* Restarts BDF2 where the inputs jump, and returns the step to try first. */
static double begin(wf_wall *wall, const Request *request)
{
    Progress *now = &wall->now;
    const double tolerance = SETTING(wall, time_tolerance), jump = input_jump(wall, request);
    now->unchecked += 3 * jump;
    if (request->restarts) now->past_steps[0] = now->past_steps[1] = 0;
    if (request->exact && jump > (tolerance > 0 ? tolerance : SMALL_JUMP)) {
        /* The history says nothing past a jump. The error of the untested first steps goes with their square. */
        now->past_steps[0] = now->past_steps[1] = 0;
        if (tolerance > 0) return greater(0.8 * lesser(request->stop, 3600) * sqrt(tolerance / jump), FINEST_CONTROL);
    }
    return (tolerance > 0 || request->is_run) && now->next_step > 0 ? now->next_step : SETTING(wall, max_step);
}

/* Under error control: whether the solved step is good enough, and the next one to try. */
static int control(const wf_wall *wall, const Formula *formula, int since_cautious, double *next)
{
    const Progress *now = &wall->now;
    if (now->past_steps[1] == 0) {
        *next = formula->step * (now->past_steps[0] > 0 ? 2 : 1); /* too little history for an estimate */
        return 1;
    }
    const double error = wf_time_error(wall, formula);
    /* The estimate spans three steps, and takes a change to two-point fluxes among them for an error in time. */
    const double shortest = since_cautious < 3 ? FINEST_CAUTIOUS : FINEST_CONTROL;
    const double finest = lesser(shortest, 2 * formula->step); /* a longer one may just have diverged */
    *next = greater(formula->step * clamp(0.85 / cbrt(error + 1e-10), 0.2, 2.5), finest);
    return !(error > 2) || formula->step <= 1.01 * shortest;
}

static int give_up(wf_wall *wall, Outcome outcome)
{
    int e = 0;
    while (e + 1 < wall->mesh.count && 2 * e + wall->mesh.elements[e].slab + 2 < wall->worst_node) e++;
    const int s = wall->mesh.elements[e].slab;
    const double depth = SPAN(wall, e, depth) + clamp(wall->worst_node - 2 * e - s, 0, 2) * SPAN(wall, e, length) / 2;
    static const char *const causes[] = {
        [DIVERGED] = "the balances do not converge, even in tiny steps. Check this layer's material.",
        [OUT_OF_RANGE] = "the temperature leaves the model's range of 100 to 700 K. Check the radiation and h.",
        [CRAWLING] = "the steps stay too short to get on. Check this layer's material, or raise the tolerances."};
    return wf_fail(wall, "at %.10g s, %.6g m deep in layer %d: %s", wall->now.time, depth, wall->slabs[s].layer + 1,
                   causes[outcome]);
}

/* Covers the caller's step with as few steps as max_step, convergence and time_tolerance allow. */
static int cover(wf_wall *wall, Request *request)
{
    Progress *now = &wall->now;
    const int is_controlled = SETTING(wall, time_tolerance) > 0;
    const int follows_ice = !is_controlled && request->is_run && wall->model.freezes;
    const double stride = lesser(STRIDE, SETTING(wall, max_step) / 2);
    double wanted = begin(wall, request), stride_end = request->done, recent_failures = 0;
    int failures = 0, tiny_failures = 0, since_cautious = 3;

    while (request->done < request->stop) {
        if (request->done >= stride_end) {
            stride_end = request->done + stride;
            wall->effort.in_stride = 0;
        }
        wanted = clamp(wanted, SHORTEST_STEP, SETTING(wall, max_step));
        const double left = request->stop - request->done;
        const double parts = left <= wanted ? 1 : ceil(left / wanted - 1e-6), step = left / parts;
        Formula formula;
        if (RARELY(wall->response)) wall->response->goes_on = parts > 1;

        const Outcome outcome = wf_attempt(wall, request, step, failures >= 2, &formula);
        if (outcome == FAILED) return 1;
        if (outcome == CRAWLING) return give_up(wall, outcome);
        if (outcome != SOLVED) {
            /* The second count ends a crawl toward a moment that cannot be passed. */
            tiny_failures += step < TINY_STEP;
            if (++failures > MOST_FAILURES || tiny_failures > 5 * MOST_FAILURES) return give_up(wall, outcome);
            now->rejected_steps++;
            recent_failures++;
            wanted = step / 4;
            continue;
        }
        failures = 0;
        if (step > 10 * TINY_STEP) tiny_failures = 0; /* the moment is passed */
        recent_failures *= FORGETTING;
        int is_good = 1;
        if (is_controlled) is_good = control(wall, &formula, formula.monotone ? 0 : since_cautious, &wanted);
        else if (RARELY(follows_ice)) is_good = wf_control_ice(wall, step, &wanted);
        else wanted *= 2;
        /* After repeated failures, a doubled step would mostly fail again. */
        if (RARELY(recent_failures > 1)) wanted = lesser(wanted, WARY_GROWTH * step);
        if (!is_good) {
            now->rejected_steps++;
            continue;
        }
        if (parts > 1) wf_keep_state(wall);
        wf_accept(wall, &formula);
        since_cautious = formula.monotone ? 1 : since_cautious + (since_cautious < 3);
        request->done = parts > 1 ? request->done + step : request->stop;
    }
    now->next_step = is_controlled || follows_ice ? wanted : 0;
    return 0;
}

static int check_slopes(wf_wall *wall, const double *slopes)
{
    EACH_INPUTS(wall, first) {
        const Lanes sizes = size_of(first_lanes_at(slopes + first, wall->model.input_count - first, all(0)));
        if (!RARELY(any(inverse(sizes < (double)INFINITY)))) continue;
        while (isfinite(slopes[first])) first++;
        return wf_fail(wall, "at %.10g s: the slope of %s is not a number", wall->now.time,
                       wall->model.settings[first].name);
    }
    return 0;
}

static int check_request(wf_wall *wall, double step, const double *slopes)
{
    const double time = wall->now.time;
    if (wall->now.started == 0) return wf_fail(wall, "the wall has not been started");
    if (!(step >= 0 && isfinite(step)))
        return wf_fail(wall, "at %.10g s: the step must be 0 or more, not %g s", time, step);
    if (wf_check_settings(wall, wall->model.step_setting_count, time)) return 1;
    if (step > MOST_STEPS * SETTING(wall, max_step))
        return wf_fail(wall, "at %.10g s: a step of %g s is more than %g times max_step", time, step, MOST_STEPS);
    return slopes && check_slopes(wall, slopes);
}

/* The members of Progress that change without wf_keep_state. */
#define EARLY_PROGRESS offsetof(Progress, flux)

static void undo_failure(wf_wall *wall, const char early[EARLY_PROGRESS])
{
    if (wall->kept.mesh.count) wall->now = wall->kept_progress;
    memcpy(&wall->now, early, EARLY_PROGRESS);
    wf_go_back(wall);
}

/* Advances to the request's stop. */
static int take_step(wf_wall *wall, Request *request)
{
    const double step = request->stop - request->done, end = wall->now.time + step;
    if (step >= NEGLIGIBLE_STEP) {
        char early[EARLY_PROGRESS];
        memcpy(early, &wall->now, sizeof early);
        request->exact_rain = !rain_is_smooth(wall) || request->exact || request->slopes;
        wall->kept.mesh.count = 0;
        if (cover(wall, request)) {
            undo_failure(wall, early);
            return 1;
        }
        wall->outputs_are_fresh = 0;
    }
    wall->now.time = end;
    return 0;
}

static int step_by(wf_wall *wall, double step, const double *slopes, int restarts)
{
    const int exact = SETTING(wall, time_tolerance) > 0;
    Request request = {.length = step, .stop = step, .slopes = slopes, .exact = exact, .restarts = restarts};
    const int failed = check_request(wall, step, slopes) || take_step(wall, &request);
    fetch_the_rest(wall);
    return failed;
}

int wf_step(wf_wall *wall, double step, const double *slopes)
{
    wall->trial = NO_TRIAL;
    return step_by(wall, step, slopes, 0);
}

static int step_with_response(wf_wall *wall, double step, int restarts, double *derivatives)
{
    Response response;
    wf_begin_response(wall, &response);
    const int failed = step_by(wall, step, NULL, restarts);
    wf_end_response(wall, derivatives);
    return failed;
}

int wf_try_step(wf_wall *wall, double step, int restarts, double response[WF_EFFECTS * WF_CAUSES])
{
    wf_begin_trial(wall);
    const int failed = response ? step_with_response(wall, step, restarts, response) : step_by(wall, step, NULL, restarts);
    wall->trial = failed ? NO_TRIAL : TRIED;
    return failed;
}

/* If it fails, the inputs are left as those of the last good step. */
static int take_span(wf_wall *wall, double length, double parts, const double *inputs, const double *slopes)
{
    const int count = wall->model.input_count;
    const double step = length / parts, end = wall->now.time + length;
    Request request = {.length = length, .slopes = slopes, .exact = 1, .is_run = 1};
    double before[WF_MOST_INPUTS];
    EACH_INPUTS(wall, first) {
        const Lanes old = lanes_at(wall->settings + first);
        set_lanes(before + first, old);
        set_lanes(wall->settings + first, first_lanes_at(inputs + first, count - first, old));
    }
    double taken = 0;
    if (!check_request(wall, step, slopes))
        for (; taken < parts; taken++) {
            request.stop = taken + 1 < parts ? (taken + 1) * step : length;
            if (take_step(wall, &request)) break;
        }
    if (taken < parts) {
        const double left = length - taken * step;
        for (int k = 0; k < count; k++) wall->settings[k] = taken > 0 ? inputs[k] - slopes[k] * left : before[k];
        return 1;
    }
    wall->now.time = end; /* without the steps' rounding */
    return 0;
}

size_t wf_run(wf_wall *wall, size_t count, const double *lengths, const double *parts, const double *inputs,
              const double *slopes, const unsigned char *record, double *outputs, size_t depth_count,
              const double *depths, size_t field_count, double *fields)
{
    const size_t width = (size_t)wall->model.output_count, row = (size_t)wall->model.input_count;
    wall->trial = NO_TRIAL;
    for (size_t k = 0; k < count; k++) {
        if (take_span(wall, lengths[k], parts[k], inputs + k * row, slopes + k * row)) return k;
        if (!record[k]) continue;
        memcpy(outputs, wf_outputs(wall), width * sizeof *outputs);
        if (depth_count && wf_profile(wall, depth_count, depths, field_count, fields)) return k;
        outputs += width;
        fields += depth_count * field_count;
    }
    return count;
}
