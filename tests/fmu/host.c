/* A small FMI 2.0 importer for Linux and Windows, with no Python in it.
 *
 *     host SCENARIO LIBRARY LOCATION GUID [LIBRARY LOCATION GUID]
 *
 * It drives walls, or buildings if BUILDING is defined.
 * A LOCATION of "null" passes a null pointer. Results go to stdout, and the FMU's log to stderr. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) LoadLibraryA(path)
#define SYMBOL GetProcAddress
#define CLOSE FreeLibrary
#define THREAD(name) DWORD WINAPI name(void *argument)
#define SPAWN(thread, work, argument) ((thread = CreateThread(NULL, 0, work, argument, 0, NULL)) != NULL)
#define JOIN(thread) WaitForSingleObject(thread, INFINITE)
typedef HANDLE Thread;
#else
#include <dlfcn.h>
#include <pthread.h>
#define OPEN(path) dlopen(path, RTLD_NOW)
#define SYMBOL dlsym
#define CLOSE dlclose
#define THREAD(name) void *name(void *argument)
#define SPAWN(thread, work, argument) (pthread_create(&thread, NULL, work, argument) == 0)
#define JOIN(thread) pthread_join(thread, NULL)
typedef pthread_t Thread;
#endif

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))
#define CALL(function, ...) \
    ((fmi2##function##TYPE *)(void (*)(void))SYMBOL(fmu->library, "fmi2" #function))(__VA_ARGS__)
#define OK(...) CHECK(CALL(__VA_ARGS__) == fmi2OK)
#define REFUSED(...) CHECK(CALL(__VA_ARGS__) == fmi2Error)

#ifdef BUILDING
enum { Q = 10001, G = 20001, HUMIDITY = G, FIRST_OUTPUT = 1, OUTPUTS = 6, CYCLES = 20 };
#else
enum { T_ext = 1, RH_ext = 3, g_rain = 5, HUMIDITY = RH_ext, FIRST_OUTPUT = 201, OUTPUTS = 25, CYCLES = 1000 };
#endif
enum { STEPS = 48, STEP = 600, THREADS = 16 };

typedef struct {
    const char *path, *location, *guid;
    void *library;
} Fmu;

typedef struct {
    double values[OUTPUTS];
} Outputs;

static void logger(fmi2ComponentEnvironment environment, fmi2String name, fmi2Status status, fmi2String category,
                   fmi2String format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s log of %s, %s %d: ", (const char *)environment, name, category ? category : "", status);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

static const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, "host"};

static fmi2Component instantiate(const Fmu *fmu, fmi2Type type) {
    fmi2Component c = CALL(Instantiate, "wall", type, fmu->guid, fmu->location, &callbacks, fmi2False, fmi2False);
    CHECK(c);
    return c;
}

static fmi2Component start(const Fmu *fmu, fmi2Component c) {
    OK(SetupExperiment, c, fmi2True, 1e-4, 0, fmi2False, 0);
    OK(EnterInitializationMode, c);
    OK(ExitInitializationMode, c);
    return c;
}

static Outputs outputs(const Fmu *fmu, fmi2Component c) {
    fmi2ValueReference references[OUTPUTS];
    Outputs result;
    for (int i = 0; i < OUTPUTS; i++) references[i] = FIRST_OUTPUT + i;
    OK(GetReal, c, references, OUTPUTS, result.values);
    return result;
}

/* As `loads` in support.py, and in buildings.py. */
static void set_loads(const Fmu *fmu, fmi2Component c, int step) {
    int phase = step % 24;
#ifdef BUILDING
    double values[] = {16.0 * phase, phase >= 5 && phase < 9 ? 1 / 16384.0 : 0};
    OK(SetReal, c, (fmi2ValueReference[]){Q, G}, 2, values);
#else
    double values[] = {275 + 0.5 * phase, 0.875 - phase / 64.0, phase >= 5 && phase < 9 ? 1 / 4096.0 : 0};
    OK(SetReal, c, (fmi2ValueReference[]){T_ext, RH_ext, g_rain}, 3, values);
#endif
}

static Outputs advance(const Fmu *fmu, fmi2Component c, int first, int end) {
    for (int step = first; step < end; step++) {
        set_loads(fmu, c, step);
        OK(DoStep, c, step * STEP, STEP, fmi2True);
    }
    return outputs(fmu, c);
}

static Outputs whole_run(const Fmu *fmu, int steps) {
    fmi2Component c = start(fmu, instantiate(fmu, fmi2CoSimulation));
    Outputs result = advance(fmu, c, 0, steps);
    OK(Terminate, c);
    CALL(FreeInstance, c);
    return result;
}

static int same(Outputs a, Outputs b) { return memcmp(&a, &b, sizeof a) == 0; }

static void print(Outputs result) {
    for (int i = 0; i < OUTPUTS; i++) printf("%.17g%c", result.values[i], i + 1 < OUTPUTS ? ' ' : '\n');
}

static void run(Fmu *fmus, int count) {
    for (int i = 0; i < count; i++) print(whole_run(&fmus[i], STEPS));
}

typedef struct {
    const Fmu *fmu;
    Outputs result;
} Job;

static THREAD(work) {
    Job *job = argument;
    job->result = whole_run(job->fmu, STEPS);
    return 0;
}

static void threads(Fmu *fmus, int count) {
    Thread thread[THREADS];
    Job jobs[THREADS];
    for (int i = 0; i < THREADS; i++) {
        jobs[i].fmu = &fmus[i % count];
        CHECK(SPAWN(thread[i], work, &jobs[i]));
    }
    for (int i = 0; i < THREADS; i++) JOIN(thread[i]);
    for (int i = 0; i < THREADS; i++) CHECK(same(jobs[i].result, jobs[i % count].result));
    for (int i = 0; i < count; i++) print(jobs[i].result);
}

/* Now and then the library is unloaded too. */
static void cycles(Fmu *fmus, int count) {
    Outputs first = whole_run(fmus, 1);
    for (int cycle = 1; cycle <= CYCLES; cycle++) {
        CHECK(same(whole_run(fmus, 1), first));
        if (cycle % (CYCLES / 10)) continue;
        CLOSE(fmus->library);
        CHECK((fmus->library = OPEN(fmus->path)));
    }
    run(fmus, count);
}

static void state(Fmu *fmus, int count) {
    for (const Fmu *fmu = fmus; fmu < fmus + count; fmu++) {
        fmi2Component c = start(fmu, instantiate(fmu, fmi2CoSimulation)), other = instantiate(fmu, fmi2CoSimulation);
        fmi2FMUstate saved = NULL, loaded = NULL;
        size_t size;
        OK(GetFMUstate, c, &saved);
        advance(fmu, c, 0, 7);
        OK(GetFMUstate, c, &saved); /* reuses the first, though the mesh has grown */
        Outputs result = advance(fmu, c, 7, STEPS);
        OK(SetFMUstate, c, saved);
        CHECK(same(advance(fmu, c, 7, STEPS), result));

        OK(SerializedFMUstateSize, c, saved, &size);
        char *buffer = malloc(size + 4096), *bytes = buffer + 1; /* unaligned, and larger than needed */
        REFUSED(SerializeFMUstate, c, saved, bytes, size - 1);
        OK(SerializeFMUstate, c, saved, bytes, size + 4095);
        OK(DeSerializeFMUstate, other, bytes, size, &loaded);
        free(buffer);
        OK(SetFMUstate, other, loaded);
        CHECK(same(advance(fmu, other, 7, STEPS), result));
        OK(FreeFMUstate, other, &loaded);
        CALL(FreeInstance, other);

        OK(FreeFMUstate, c, &saved);
        CHECK(saved == NULL);
        OK(FreeFMUstate, c, &saved);
        for (int reset = 0; reset < 50; reset++) OK(Reset, c);
        print(advance(fmu, start(fmu, c), 0, STEPS));
        CALL(FreeInstance, c);
    }
}

static void mistakes(Fmu *fmus, int count) {
    for (const Fmu *fmu = fmus; fmu < fmus + count; fmu++) {
        const fmi2ValueReference humidity[] = {HUMIDITY};
        double value = 65;
        CHECK(!CALL(Instantiate, "%s%n", fmi2CoSimulation, "other", fmu->location, &callbacks, 0, 0));
        CHECK(!CALL(Instantiate, NULL, fmi2CoSimulation, NULL, NULL, NULL, 0, 0));
        CHECK(!CALL(Instantiate, "wall", (fmi2Type)7, fmu->guid, fmu->location, &callbacks, 0, 0));
        CALL(FreeInstance, NULL);
        REFUSED(DoStep, NULL, 0, STEP, fmi2True);
        REFUSED(Reset, NULL);
        for (int repeat = 0; repeat < 50; repeat++) {
            fmi2Component c = CALL(Instantiate, "wall", fmi2CoSimulation, fmu->guid, fmu->location,
                                   repeat % 2 ? &callbacks : NULL, fmi2False, repeat % 3);
            OK(SetReal, start(fmu, c), humidity, 1, &value);
            REFUSED(DoStep, c, 0, STEP, fmi2True);
            CALL(FreeInstance, c);
        }
        fmi2Component c = instantiate(fmu, fmi2CoSimulation);
        REFUSED(DoStep, c, 0, STEP, fmi2True);
        REFUSED(Terminate, c);
        start(fmu, c);
        REFUSED(GetReal, c, NULL, 1, &value);
        REFUSED(SetReal, c, humidity, 1, NULL);
        OK(GetReal, c, NULL, 0, NULL);
        OK(GetInteger, c, NULL, 0, NULL);
        REFUSED(GetString, c, humidity, 1, (fmi2String[1]){NULL});
        REFUSED(SetString, c, humidity, 1, (fmi2String[1]){NULL});
        REFUSED(GetFMUstate, c, NULL);
        REFUSED(SetFMUstate, c, NULL);
        REFUSED(SerializedFMUstateSize, c, NULL, NULL);
        REFUSED(DeSerializeFMUstate, c, NULL, 9, &(fmi2FMUstate){NULL});
        REFUSED(SetRealInputDerivatives, c, humidity, 1, NULL, &value);
        REFUSED(GetRealOutputDerivatives, c, humidity, 1, (fmi2Integer[]){1}, &value);
        REFUSED(GetDirectionalDerivative, c, humidity, 1, humidity, 1, &value, &value);
        REFUSED(CancelStep, c);
        print(advance(fmu, c, 0, STEPS));
        OK(GetRealStatus, c, fmi2LastSuccessfulTime, &value);
        CHECK(value == STEPS * STEP);
        CALL(FreeInstance, c);
    }
}

static void exchange(Fmu *fmus, int count) {
    for (const Fmu *fmu = fmus; fmu < fmus + count; fmu++) {
        fmi2Component c = start(fmu, instantiate(fmu, fmi2ModelExchange));
        fmi2EventInfo info;
        fmi2Boolean event, terminate;
        for (int step = 0; step < STEPS; step++) {
            OK(NewDiscreteStates, c, &info);
            CHECK(info.nextEventTimeDefined && !info.newDiscreteStatesNeeded && !info.terminateSimulation);
            OK(EnterContinuousTimeMode, c);
            OK(SetTime, c, info.nextEventTime);
            set_loads(fmu, c, step);
            OK(SetContinuousStates, c, NULL, 0);
            OK(GetDerivatives, c, NULL, 0);
            OK(CompletedIntegratorStep, c, fmi2True, &event, &terminate);
            OK(EnterEventMode, c);
        }
        REFUSED(DoStep, c, STEPS * STEP, STEP, fmi2True);
        REFUSED(NewDiscreteStates, c, NULL);
        print(outputs(fmu, c));
        CALL(FreeInstance, c);
    }
}

/* Some hosts end without freeing anything. */
static void abandon(Fmu *fmus, int count) {
    for (const Fmu *fmu = fmus; fmu < fmus + count; fmu++)
        print(advance(fmu, start(fmu, instantiate(fmu, fmi2CoSimulation)), 0, STEPS));
    exit(0);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*play)(Fmu *, int);
    } scenarios[] = {{"run", run},           {"threads", threads},   {"cycles", cycles}, {"state", state},
                     {"mistakes", mistakes}, {"exchange", exchange}, {"abandon", abandon}};
    CHECK(argc == 5 || argc == 8);
    Fmu fmus[2];
    int count = (argc - 2) / 3;
    for (int i = 0; i < count; i++) {
        char **words = argv + 2 + 3 * i;
        fmus[i] = (Fmu){words[0], strcmp(words[1], "null") ? words[1] : NULL, words[2], OPEN(words[0])};
        CHECK(fmus[i].library);
    }
    for (size_t i = 0; i < sizeof scenarios / sizeof *scenarios; i++)
        if (strcmp(argv[1], scenarios[i].name) == 0) scenarios[i].play(fmus, count);
    for (int i = 0; i < count; i++) CLOSE(fmus[i].library);
    return 0;
}
