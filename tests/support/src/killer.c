/* Preloaded into a program, this counts its steps of changing the disk, and kills it at one of them.

   KILLER_ORDERS names a file that holds a `struct orders`, which the test may change at any time. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static struct orders {
    _Atomic uint32_t steps;
    /* The step before which the kill comes, or 0. */
    _Atomic uint32_t fatal_step;
    /* With a delay the program runs on, and dies wherever it has got to, inside a call or between two. */
    _Atomic uint32_t delay_ns;
    /* Writes are a step each only if this is set. */
    _Atomic uint32_t counts_writes;
} *orders;

__attribute__((constructor)) static void read_orders(void) {
    int file = open(getenv("KILLER_ORDERS"), O_RDWR);
    orders = mmap(NULL, sizeof *orders, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (orders == MAP_FAILED) abort();
    close(file);
}

static void step(void) {
    if (!orders || ++orders->steps != orders->fatal_step) return;
    if (!orders->delay_ns) raise(SIGKILL);
    timer_t timer;
    struct sigevent kill = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL};
    struct itimerspec soon = {.it_value.tv_nsec = orders->delay_ns};
    if (timer_create(CLOCK_MONOTONIC, &kill, &timer) || timer_settime(timer, 0, &soon, NULL)) abort();
}

static int is_counted(int file) {
    struct stat status;
    return orders && orders->counts_writes && file > STDERR_FILENO && !fstat(file, &status) &&
           S_ISREG(status.st_mode);
}

#define COUNT(when, type, name, parameters, arguments)                 \
    type name parameters {                                             \
        if (when) step();                                              \
        return ((type(*) parameters)dlsym(RTLD_NEXT, #name))arguments; \
    }

COUNT(1, int, fsync, (int file), (file))
COUNT(1, int, fdatasync, (int file), (file))
COUNT(1, int, link, (const char *from, const char *to), (from, to))
COUNT(1, int, rename, (const char *from, const char *to), (from, to))
COUNT(1, int, unlink, (const char *path), (path))
COUNT(is_counted(file), ssize_t, write, (int file, const void *bytes, size_t size), (file, bytes, size))
COUNT(is_counted(file), ssize_t, pwrite, (int file, const void *bytes, size_t size, off_t at),
      (file, bytes, size, at))
COUNT(is_counted(file), ssize_t, pwrite64, (int file, const void *bytes, size_t size, off64_t at),
      (file, bytes, size, at))
COUNT(is_counted(file), int, ftruncate64, (int file, off64_t size), (file, size))
