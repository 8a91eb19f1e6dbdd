/* Passes each FMI 2.0 call on to pythonfmu's binary, with arguments that it can take. */
#define _GNU_SOURCE
#include "launcher.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "fmi2_log.h"

#define WRAPPER_NAME "/libpythonfmu-export.so"

typedef struct {
    void *library;
    fmi2Component inner;
    fmi2CallbackFunctions callbacks; /* pythonfmu keeps a pointer to these */
    int folder;                      /* the resources folder, open while it goes by an alias, or -1 */
    fmi2GetRealTYPE *fmi2GetReal;    /* the calls of every step are looked up once */
    fmi2SetRealTYPE *fmi2SetReal;
    fmi2DoStepTYPE *fmi2DoStep;
} launcher;

#define INNER(function) ((function##TYPE *)launcher_symbol(self->library, #function))

/* pythonfmu calls every exception fatal. The slave keeps its state through one, so the host may go on. */
static fmi2Status softened(fmi2Status status) { return status == fmi2Fatal ? fmi2Error : status; }

static void no_logger(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status, fmi2String category,
                      fmi2String format, ...) {
    (void)environment, (void)name, (void)status, (void)category, (void)format; /* the slave writes to stderr too */
}

/* pythonfmu crashes on a path that Python cannot encode, and decodes %20 wherever it stands. */
static int make_plain(launcher *self, char folder[PATH_SIZE]) {
    int plain = 1;
    for (const char *c = folder; *c; c++) plain &= *c >= ' ' && *c <= '~' && *c != '%' && *c != ':';
    if (plain) return 1;
    self->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    snprintf(folder, PATH_SIZE, "/proc/self/fd/%d", self->folder);
    return access(folder, R_OK) == 0;
}

/* Returns NULL, or the cause of failure. */
static const char *launch(launcher *self, const char *name, const char *guid, const char *location,
                          char message[TEXT_SIZE]) {
    char folder[PATH_SIZE], wrapper[PATH_SIZE + sizeof WRAPPER_NAME];
    size_t size;
    shim_header *file = shim_read_resource(location, guid, &size, folder, message);
    if (!file) return message;
    free(file);
    if (!launcher_has_python())
        return "this FMU needs Python 3.11 or later with its shared library: put python3 on PATH or name it in "
               "WALLFMU_PYTHON, and unset PYTHONHOME. A wall built with --native needs no Python";
    if (!make_plain(self, folder))
        return "without /proc, this FMU must be unpacked to a folder with a plain ASCII name";
    if (!shim_library_folder(wrapper)) return "the FMU's binaries folder was not found";
    if (!(self->library = dlopen(strcat(wrapper, WRAPPER_NAME), RTLD_NOW))) {
        snprintf(message, TEXT_SIZE, "pythonfmu cannot be loaded: %s. A wall built with --native needs no pythonfmu",
                 dlerror());
        return message;
    }
    self->fmi2GetReal = INNER(fmi2GetReal);
    self->fmi2SetReal = INNER(fmi2SetReal);
    self->fmi2DoStep = INNER(fmi2DoStep);

    /* pythonfmu keeps a holder for the interpreter, and releases it twice when the process ends. Python is not its
     * to end, so the holder is dropped at once. Python's lock keeps other threads away from it meanwhile. */
    int lock = launcher_lock_python();
    self->inner = INNER(fmi2Instantiate)(name, fmi2CoSimulation, guid, folder, &self->callbacks, fmi2False, fmi2True);
    launcher_symbol(self->library, "finalizePythonInterpreter")();
    launcher_unlock_python(lock);
    return self->inner ? NULL : "the FMU's Python code did not start";
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String location,
                              const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean logging) {
    (void)visible, (void)logging; /* only errors and warnings are logged, and always */
    char message[TEXT_SIZE];
    if (!name) name = "wall";
    launcher *self = calloc(1, sizeof *self);
    if (!self) return NULL;
    self->folder = -1;
    if (functions) self->callbacks = *functions;
    if (!self->callbacks.logger) self->callbacks.logger = no_logger;
    const char *cause = type == fmi2CoSimulation ? launch(self, name, guid, location, message)
                                                 : "for Model Exchange, build the FMU with --native";
    if (!cause) return self;
    if (self->callbacks.logger == no_logger) fprintf(stderr, "%s: %s\n", name, cause);
    fmi2_log(self->callbacks.logger, self->callbacks.componentEnvironment, fmi2Error, name, cause);
    fmi2FreeInstance(self);
    return NULL;
}

void fmi2FreeInstance(fmi2Component c) {
    launcher *self = c;
    if (!self) return;
    if (self->inner) INNER(fmi2FreeInstance)(self->inner);
    if (self->library) dlclose(self->library);
    if (self->folder >= 0) close(self->folder);
    free(self);
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    (void)on, (void)count, (void)categories;
    return c ? fmi2OK : fmi2Error;
}

/* A failed reset leaves no slave behind, and is truly fatal. */
fmi2Status fmi2Reset(fmi2Component c) {
    launcher *self = c;
    return self ? INNER(fmi2Reset)(self->inner) : fmi2Error;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    launcher *self = c;
    if (!self) return fmi2Error;
    if (!state || !*state) return fmi2OK;
    fmi2Status status = INNER(fmi2FreeFMUstate)(self->inner, state);
    *state = NULL;
    return status;
}

/* pythonfmu would leak a state that the host hands back for reuse. */
fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    launcher *self = c;
    if (!state || fmi2FreeFMUstate(c, state) != fmi2OK) return fmi2Error;
    return softened(INNER(fmi2GetFMUstate)(self->inner, state));
}

/* pythonfmu would read as many bytes as the host's buffer holds. */
fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    launcher *self = c;
    size_t needed;
    if (!bytes || fmi2SerializedFMUstateSize(c, state, &needed) != fmi2OK || size < needed) return fmi2Error;
    return softened(INNER(fmi2SerializeFMUstate)(self->inner, state, bytes, needed));
}

#define LIST(...) __VA_ARGS__
#define PASS_TO(target, function, parameters, valid, arguments)            \
    fmi2Status function(fmi2Component c LIST parameters) {                 \
        launcher *self = c;                                                \
        return self && (valid) ? softened(target(self->inner LIST arguments)) : fmi2Error; \
    }
#define PASS(function, parameters, valid, arguments) \
    PASS_TO(((function##TYPE *)launcher_symbol(self->library, #function)), function, parameters, valid, arguments)
#define REFERENCES const fmi2ValueReference r[], size_t n
#define ARRAYS_EXIST !n || (r && v)

PASS_TO(self->fmi2GetReal, fmi2GetReal, (, REFERENCES, fmi2Real v[]), ARRAYS_EXIST, (, r, n, v))
PASS_TO(self->fmi2SetReal, fmi2SetReal, (, REFERENCES, const fmi2Real v[]), ARRAYS_EXIST, (, r, n, v))
PASS_TO(self->fmi2DoStep, fmi2DoStep, (, fmi2Real t, fmi2Real h, fmi2Boolean no_rollback), 1, (, t, h, no_rollback))
PASS(fmi2SetupExperiment, (, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start, fmi2Boolean stops,
                           fmi2Real stop), 1, (, has_tolerance, tolerance, start, stops, stop))
PASS(fmi2EnterInitializationMode, (), 1, ())
PASS(fmi2ExitInitializationMode, (), 1, ())
PASS(fmi2Terminate, (), 1, ())
PASS(fmi2CancelStep, (), 1, ())
PASS(fmi2GetInteger, (, REFERENCES, fmi2Integer v[]), ARRAYS_EXIST, (, r, n, v))
PASS(fmi2GetBoolean, (, REFERENCES, fmi2Boolean v[]), ARRAYS_EXIST, (, r, n, v))
PASS(fmi2GetString, (, REFERENCES, fmi2String v[]), ARRAYS_EXIST, (, r, n, v))
PASS(fmi2SetInteger, (, REFERENCES, const fmi2Integer v[]), ARRAYS_EXIST, (, r, n, v))
PASS(fmi2SetBoolean, (, REFERENCES, const fmi2Boolean v[]), ARRAYS_EXIST, (, r, n, v))
PASS(fmi2SetString, (, REFERENCES, const fmi2String v[]), ARRAYS_EXIST, (, r, n, v))
PASS(fmi2SetFMUstate, (, fmi2FMUstate state), state, (, state))
PASS(fmi2SerializedFMUstateSize, (, fmi2FMUstate state, size_t *size), state && size, (, state, size))
PASS(fmi2DeSerializeFMUstate, (, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state), bytes && state,
     (, bytes, size, state))
PASS(fmi2SetRealInputDerivatives, (, REFERENCES, const fmi2Integer o[], const fmi2Real v[]), 1, (, r, n, o, v))
PASS(fmi2GetRealOutputDerivatives, (, REFERENCES, const fmi2Integer o[], fmi2Real v[]), 1, (, r, n, o, v))
PASS(fmi2GetDirectionalDerivative, (, REFERENCES, const fmi2ValueReference k[], size_t m, const fmi2Real seed[],
                                    fmi2Real v[]), 1, (, r, n, k, m, seed, v))
PASS(fmi2GetStatus, (, const fmi2StatusKind kind, fmi2Status *v), v, (, kind, v))
PASS(fmi2GetRealStatus, (, const fmi2StatusKind kind, fmi2Real *v), v, (, kind, v))
PASS(fmi2GetIntegerStatus, (, const fmi2StatusKind kind, fmi2Integer *v), v, (, kind, v))
PASS(fmi2GetBooleanStatus, (, const fmi2StatusKind kind, fmi2Boolean *v), v, (, kind, v))
PASS(fmi2GetStringStatus, (, const fmi2StatusKind kind, fmi2String *v), v, (, kind, v))
