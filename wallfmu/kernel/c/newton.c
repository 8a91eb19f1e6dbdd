/* Solves one step's boundary value problem on the present mesh, by Newton's method. */
#include <math.h>

#include "properties.h"

#define MOST_ITERATIONS 40
#define SLOW_ITERATIONS 8
#define LARGEST_T_CHANGE 20.0 /* K; p_sat grows by a factor of 3 to 7 over it */

/* Returns whether the correction, with its `largest` change of T, had to be shortened. */
static int shorten_correction(wf_wall *wall, double largest, int iteration)
{
    /* A slow solve is often a cycle, which half a correction now and then breaks. */
    const int breaks_cycle = iteration >= SLOW_ITERATIONS && iteration % 3 == 0;
    if (largest <= LARGEST_T_CHANGE && !breaks_cycle) return 0;
    const double share = lesser(LARGEST_T_CHANGE / largest, breaks_cycle ? 0.5 : 1);
    for (int i = 0; i < wall->node_count; i++) {
        NODE(wall, i, dT) *= share;
        NODE(wall, i, dz) *= share;
    }
    return 1;
}

/* Where nodes store next to nothing, fourth-order and centred fluxes can pass a kink back and forth for ever. Two-point
 * ones cannot, so the elements at a node that will not settle take those. */
static void calm_elements_at(wf_wall *wall, int node)
{
    const int s = wall->places[node].slab;
    const Slab *slab = &wall->slabs[s];
    for (int e = (node - s - 1) / 2; e <= (node - s) / 2; e++) {
        if (e < slab->first_element || e >= slab->end_element) continue;
        SPAN(wall, e, vapour_blend) = 1;
        if (wall->flow.vapour != 0) SPAN(wall, e, air_blend[WATER]) = 1;
    }
}

static int count_saturated(const wf_wall *wall)
{
    int count = 0;
    for (int i = 0; wall->extremes.largest_z > 0 && i < wall->node_count; i++) count += NODE(wall, i, z) > 0;
    return count;
}

/* Run-off starts and stops with a kink that the nodes' properties do not show. A wet membrane is let dry only
 * once all else has settled: the dry side of the kink is so level that Newton's method would leap back and forth. */
static int settle_runoff(wf_wall *wall, int side, double tolerance, int rest_is_settled)
{
    const int index = face_node(wall, side);
    const double *kept = wall->flux[side];
    const double rounding =
        1e-14 + 1e-13 * (vapour_transfer(wall, side) + fabs(wall->flow.vapour)) * NODE(wall, index, p_sat);
    if (!wall->is_wet[side] && wf_membrane_is_wet(wall, side)) wall->is_wet[side] = 1;
    /* A fixed face has no kink, and a dry one is away from it. */
    if (wall->model.fixed[side] || (kept[RUNOFF] == 0 && NODE(wall, index, z) <= 0 && !wall->is_wet[side])) return 1;

    Linear flux[FACE_FLUXES];
    wf_face_fluxes(wall, side, flux);
    const double scale = fabs(kept[RUNOFF]) + kept[RAIN] + fabs(kept[VAPOUR]);
    /* The run-off that the step keeps must be that of the new state, and must not be negative. */
    if (fabs(flux[RUNOFF].value - kept[RUNOFF]) > tolerance * scale + rounding) return 0;
    if (kept[RUNOFF] >= -rounding) return 1;
    if (rest_is_settled) wall->is_wet[side] = 0;
    return 0;
}

static void set_fixed_face(wf_wall *wall, int side)
{
    const int index = face_node(wall, side);
    NODE(wall, index, T) = INPUT(wall, T[side]);
    if (drains(wall, index)) NODE(wall, index, z) = z_of_humidity(&wall->model, INPUT(wall, RH[side]));
    wf_evaluate(wall, wall->places[index].nodes);
}

void wf_reset_blends(wf_wall *wall, double blend)
{
    EACH_BLOCK(wall, block) {
        Spans *spans = &block->spans;
        spans->vapour_blend = spans->liquid_blend = spans->upwind_blend = all(blend);
        if (RARELY(!wall->model.is_plain)) spans->air_blend[WATER] = spans->air_blend[ENERGY] = all(blend);
    }
}

/* Returns 0 once the nodes hold the solution. */
int wf_solve(wf_wall *wall, const Formula *formula, int *iterations)
{
    const double in_time = SETTING(wall, time_tolerance), in_space = SETTING(wall, mesh_tolerance);
    /* As tight as the tighter of the two, but no tighter than rounding lets the iteration come. */
    const double tolerance = greater(lesser(in_space, in_time > 0 ? 0.5 * in_time : 1), 2e-9);
    wf_prepare_air(wall);
    if (wall->model.source_count) wf_prepare_supply(wall);
    /* It starts from the state: extrapolating saves fewer iterations than evaluating its guess costs. */
    wf_load_state(wall, 1);
    wall->nodes_show_state = wall->nodes_can_start = 0;
    for (int side = 0; side < 2; side++) {
        if (wall->model.fixed[side]) set_fixed_face(wall, side);
        wall->is_wet[side] = wf_membrane_is_wet(wall, side);
    }
    wf_reset_blends(wall, formula->monotone);

    /* Past saturation the potential is level, so a run of such nodes learns of drying only one node an iteration. */
    int saturated = 0;
    for (*iterations = 1; *iterations <= MOST_ITERATIONS + 2 * saturated; ++*iterations) {
        wall->now.iterations++;
        const double largest = wf_find_correction(wall, formula);
        if (!isfinite(wall->flux[EXTERIOR][ENERGY_IN] + wall->flux[INTERIOR][ENERGY_IN])) return 1;
        const int shortened = shorten_correction(wall, largest, *iterations);
        if (RARELY(wall->model.freezes)) wf_follow_own_heat(wall, formula->alpha, *iterations >= SLOW_ITERATIONS);
        const int settled = wf_apply_correction(wall, formula->alpha, tolerance) && !shortened;
        const int outside = settle_runoff(wall, EXTERIOR, tolerance, settled);
        const int inside = settle_runoff(wall, INTERIOR, tolerance, settled);
        if (settled && outside && inside) return 0;
        if (!settled && *iterations >= SLOW_ITERATIONS) calm_elements_at(wall, wall->worst_node);
        saturated = (int)greater(saturated, count_saturated(wall));
    }
    return 1;
}
