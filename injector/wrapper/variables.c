#include "variables.h"

#include <stdlib.h>
#include <string.h>

#include "report.h"

void variables_add(struct variables *variables, struct variable variable) {
    if (variables->count == variables->capacity) {
        variables->capacity = variables->capacity * 2 + 64;
        variables->items = resize(variables->items, variables->capacity * sizeof variable);
    }
    variable.order = variables->count;
    variables->items[variables->count++] = variable;
}

static int compare_sizes(size_t a, size_t b) {
    return (a > b) - (a < b);
}

static int by_name(const struct variable *a, const struct variable *b) {
    int start = memcmp(a->text, b->text, a->name_length < b->name_length ? a->name_length : b->name_length);
    return start ? start : compare_sizes(a->name_length, b->name_length);
}

static int by_name_then_order(const void *left, const void *right) {
    const struct variable *a = left, *b = right;
    int names = by_name(a, b);
    return names ? names : compare_sizes(a->order, b->order);
}

void variables_keep_winners(struct variables *variables) {
    if (variables->count == 0) {
        return;
    }
    struct variable *items = variables->items;
    qsort(items, variables->count, sizeof *items, by_name_then_order);
    size_t kept = 0;
    for (size_t i = 0; i < variables->count; i++) {
        if (i + 1 == variables->count || by_name(&items[i], &items[i + 1]) != 0) {
            items[kept++] = items[i];
        }
    }
    variables->count = kept;
}
