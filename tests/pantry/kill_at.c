/* Preloaded into a program, this kills it just before its Nth step of changing the disk, where N
   is the variable KILL_AT. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/types.h>

static void step(void) {
    static atomic_int steps;
    if (++steps == atoi(getenv("KILL_AT"))) raise(SIGKILL);
}

#define COUNT(name, parameters, arguments)                           \
    int name parameters {                                            \
        step();                                                      \
        return ((int(*) parameters)dlsym(RTLD_NEXT, #name))arguments; \
    }

COUNT(fsync, (int file), (file))
COUNT(link, (const char *from, const char *to), (from, to))
COUNT(rename, (const char *from, const char *to), (from, to))
COUNT(unlink, (const char *path), (path))
