/* The baseline's life cycle and time steps. benchmarks/compiled.py calls it. */
#include <stdlib.h>

#include "baseline.h"

#define MOST_HALVINGS 12

WF_API void baseline_free(Baseline *solver)
{
    baseline_free_model(&solver->model);
    free(solver->cells);
    free(solver->past);
    free(solver);
}

/* `depths` rise, and name each interface twice. Returns NULL if the model is refused. */
WF_API Baseline *baseline_create(const void *model, size_t size, int count, const double *depths, double tolerance,
                                 int extrapolates)
{
    Baseline *solver = calloc(1, sizeof *solver);
    if (!solver) return NULL;
    solver->cells = calloc((size_t)count, sizeof(Cell));
    solver->past = calloc((size_t)count, sizeof(Past));
    if (!solver->cells || !solver->past || baseline_read_model(&solver->model, model, size)) {
        baseline_free(solver);
        return NULL;
    }
    solver->count = count;
    solver->tolerance = tolerance;
    solver->extrapolates = extrapolates;
    for (int i = 0, layer = 0; i < count; i++) {
        Cell *cell = &solver->cells[i];
        const double before = i > 0 ? depths[i] - depths[i - 1] : 0,
                     after = i + 1 < count ? depths[i + 1] - depths[i] : 0;
        cell->material = &solver->model.materials[solver->model.layers[layer].material];
        cell->width = (before + after) / 2;
        cell->per_gap = after > 0 ? 1 / after : 0;
        cell->per_gaps = cell->per_gap + (before > 0 ? 1 / before : 0);
        cell->solved[0].by[0] = cell->solved[1].by[1] = 1; /* it stays so ahead of an interface */
        layer += after == 0;
    }
    return solver;
}

static void start(Baseline *solver)
{
    const Model *model = &solver->model;
    const double T = model->settings[model->slots.T_start].start, RH = model->settings[model->slots.RH_start].start;
    Node node = {.T = T, .z = z_of_humidity(model, RH)};
    for (int i = 0; i < solver->count; i++) {
        Linear stored[2];
        vertex_evaluate(model, solver->cells[i].material, 0, &node);
        vertex_storage(model, solver->cells[i].material, &node, stored);
        solver->cells[i].node = node;
        solver->past[i] = (Past){.T = node.T, .z = node.z, .stored = {stored[WATER].value, stored[ENERGY].value}};
    }
    solver->last_step = solver->iterations = 0;
}

/* One step of `order` 1 or 2. Order 0 restarts: implicit Euler, with nothing taken from earlier steps. */
static int advance(Baseline *solver, double step, int order, int halvings)
{
    const double ratio = order == 2 && solver->last_step > 0 ? step / solver->last_step : 0;
    const double rho = ratio * ratio / (1 + 2 * ratio), ahead = order > 0 ? step : 0, per_step = 1 / step;
    solver->alpha = (1 + 2 * ratio) / (1 + ratio) * per_step;
    for (int i = 0; i < solver->count; i++) {
        const Past *past = &solver->past[i];
        Cell *cell = &solver->cells[i];
        for (int b = 0; b < 2; b++) cell->base[b] = past->stored[b] + rho * past->change[b];
        if (halvings == 0 && !(solver->extrapolates && order > 0)) continue;
        cell->node.T = past->T + clamp(past->T_rate * ahead, -2, 2);
        cell->node.z = past->z > 0 ? past->z : lesser(0, past->z + clamp(past->z_rate * ahead, -0.3, 0.3));
        vertex_evaluate(&solver->model, cell->material, is_face(solver, i), &cell->node);
    }
    if (baseline_solve(solver))
        return halvings == MOST_HALVINGS || advance(solver, step / 2, 0, halvings + 1) ||
               advance(solver, step / 2, order, halvings + 1);
    for (int i = 0; i < solver->count; i++) {
        const Cell *cell = &solver->cells[i];
        const Past *past = &solver->past[i];
        const double T = cell->node.T, z = cell->node.z, w = cell->stored[WATER], H = cell->stored[ENERGY];
        solver->past[i] = (Past){T, z, (T - past->T) * per_step, (z - past->z) * per_step, {w, H},
                                 {w - past->stored[WATER], H - past->stored[ENERGY]}};
    }
    solver->last_step = step;
    return 0;
}

/* In the order of SCALES in benchmarks/error.py. */
static double *record(const Baseline *solver, int probe, double *out)
{
    const int places[3] = {0, solver->count - 1, probe};
    double water = 0;
    for (int k = 0; k < 3; k++) {
        *out++ = solver->cells[places[k]].node.T;
        *out++ = solver->cells[places[k]].node.RH;
    }
    for (int i = 0; i < solver->count; i++) water += solver->cells[i].width * solver->cells[i].stored[WATER];
    *out++ = baseline_vapour_in(solver, INTERIOR).value;
    *out++ = water;
    return out;
}

/* Runs from the start state, with the arrays of wf_run. Returns the Newton iterations, or -1 if a step failed. */
WF_API double baseline_run(Baseline *solver, size_t count, const double *steps, const double *inputs,
                           const unsigned char *orders, const unsigned char *recorded, int probe, double *outputs)
{
    start(solver);
    for (size_t k = 0; k < count; k++) {
        solver->inputs = inputs + k * (size_t)solver->model.input_count;
        if (advance(solver, steps[k], orders[k], 0)) return -1;
        if (recorded[k]) outputs = record(solver, probe, outputs);
    }
    return solver->iterations;
}
