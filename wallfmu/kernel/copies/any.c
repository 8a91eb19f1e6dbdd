/* The kernel for any processor. */
#define COPY wf_for_any
#include "whole.h"
