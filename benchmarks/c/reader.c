/* Lends the baselines the kernel's reader of models, which each copy of the kernel keeps to itself. */
#include "../copies/whole.h"

const char *baseline_read_model(Model *model, const void *bytes, size_t size)
{
    return wf_read_model(model, bytes, size);
}

void baseline_free_model(Model *model) { wf_free_model(model); }
