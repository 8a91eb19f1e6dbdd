/* The conventional solver that the kernel is compared with: finite volumes around the nodes of a fixed mesh, with
 * two-point fluxes, and implicit Euler or BDF2 in time. It shares the kernel's tables.
 *
 * Each layer has its own node on an interface, because w jumps there. Membranes, fixed faces and long-wave exchange
 * are left out: no benchmark uses them, and testing for them would only cost time. */
#ifndef BASELINE_H
#define BASELINE_H

#include "vertex.h"

typedef struct {
    Node node;
    const Material *material;
    double width;      /* of its volume */
    double per_gap;    /* 1 / distance to the next node; 0 ahead of an interface and on the interior face */
    double per_gaps;   /* the same, added to that of the node before */
    double base[2], stored[2]; /* the time formula's constant, and the w and H that the fluxes imply */
    Linear solved[2];  /* dT and dz, by those of the next node */
} Cell;

typedef struct {
    double T, z, T_rate, z_rate, stored[2], change[2];
} Past;

typedef struct {
    Model model;
    int count;
    Cell *cells;
    Past *past;
    const double *inputs;
    double alpha; /* d(stored)/dt = alpha (stored - base) */
    double tolerance, last_step, iterations;
    int extrapolates; /* without it a step starts from properties that are already evaluated */
} Baseline;

HOT int is_face(const Baseline *solver, int i) { return i == 0 || i == solver->count - 1; }
HOT int follows_interface(const Baseline *solver, int i) { return i > 0 && solver->cells[i - 1].per_gap == 0; }

const char *baseline_read_model(Model *model, const void *bytes, size_t size);
void baseline_free_model(Model *model);

/* Returns 0 once the cells hold the step's solution. */
int baseline_solve(Baseline *solver);
Linear baseline_vapour_in(const Baseline *solver, int side);

#endif
