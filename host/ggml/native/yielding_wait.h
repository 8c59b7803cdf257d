// ggml's threads spin while they wait for each other. When another program holds a core, a thread
// then burns its whole time slice waiting for one that isn't running, and a model takes twenty
// times as long. Included before ggml-cpu.c, this makes a thread give way once a wait grows long.
#include <sched.h>
#include <time.h>

enum { JARVIS_SPIN_NS = 50000, JARVIS_NEW_WAIT_GAP_NS = 2000 };

static inline long long jarvis_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

// Called in a loop while waiting. Returns whether to spin; otherwise it has yielded.
static inline int jarvis_should_spin(void) {
    static _Thread_local long long wait_began, last_call;
    const long long now = jarvis_now_ns();
    if (now - last_call > JARVIS_NEW_WAIT_GAP_NS) {
        wait_began = now;
    }
    last_call = now;
    if (now - wait_began < JARVIS_SPIN_NS) {
        return 1;
    }
    sched_yield();
    last_call = jarvis_now_ns();
    return 0;
}

// The definition, `ggml_thread_cpu_relax(void)`, is renamed; the calls, with `()`, are wrapped.
#define ggml_thread_cpu_relax(parameters) JARVIS_RELAX_##parameters
#define JARVIS_RELAX_void jarvis_spin(void)
#define JARVIS_RELAX_ (jarvis_should_spin() ? jarvis_spin() : (void) 0)
