/* Messages for people. They may name a variable, a file or a program, and never hold a value. */
#pragma once

#include <stddef.h>

enum { EXIT_USAGE = 2, EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };

/* From now on, messages also go to this file if it exists: the kubelet shows it in the pod's status. */
void report_also_to(const char *path);

/* Writes one line, "secretenv: LABEL: ...", to standard error. */
void report(const char *label, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* realloc, which ends the program when there is no memory. */
void *resize(void *block, size_t size);
