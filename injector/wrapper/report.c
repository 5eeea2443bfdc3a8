#include "report.h"

#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char *termination_log;

void report_also_to(const char *path) {
    termination_log = path;
}

void report(const char *label, const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    dprintf(STDERR_FILENO, "secretenv: %s: %s\n", label, message);
    int log = termination_log ? open(termination_log, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC) : -1;
    if (log >= 0) {
        dprintf(log, "secretenv: %s: %s\n", label, message);
        close(log);
    }
}

void *resize(void *block, size_t size) {
    void *resized = realloc(block, size);
    if (!resized) {
        report("error", "out of memory");
        report("hint", "raise the container's memory limit");
        _exit(EXIT_FAILURE);
    }
    return resized;
}
