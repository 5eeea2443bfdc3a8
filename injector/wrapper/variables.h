/* Candidates for the program's environment. Of several with one name, the one added last wins. */
#pragma once

#include <stddef.h>

struct variable {
    char *text;            /* NAME=value and a final NUL. The value may hold NULs of its own until it is checked. */
    size_t length;         /* Of text, less the final NUL. */
    size_t name_length;
    const char *secretenv; /* Where it came from; NULL if it was inherited. */
    size_t order;          /* Set by variables_add. */
};

struct variables {
    struct variable *items;
    size_t count;
    size_t capacity;
};

void variables_add(struct variables *variables, struct variable variable);

/* Leaves the winner of each name, sorted by name. */
void variables_keep_winners(struct variables *variables);
