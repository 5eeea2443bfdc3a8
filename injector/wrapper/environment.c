#include "environment.h"

#include <string.h>

#include "fitness.h"
#include "report.h"
#include "variables.h"
#include "volume.h"

/* Adds the inherited variables that the list `only` names, or all of them if it is NULL. */
static void add_inherited(struct variables *variables, char **inherited, const char *only) {
    for (; *inherited; inherited++) {
        char *text = *inherited;
        size_t name_length = strcspn(text, "=");
        bool is_setting = strncmp(text, SETTINGS_PREFIX, strlen(SETTINGS_PREFIX)) == 0;
        if (!is_setting && (!only || list_holds(only, text, name_length))) {
            variables_add(variables, (struct variable){.text = text, .length = strlen(text), .name_length = name_length});
        }
    }
}

static bool add_volumes(struct variables *variables, const char *list) {
    size_t size = strlen(list) + 1;
    char *paths = memcpy(resize(NULL, size), list, size);
    bool whole = true;
    for (const char *path = strtok(paths, ","); path; path = strtok(NULL, ",")) {
        whole &= volume_read(path, variables);
    }
    return whole;
}

char **environment_build(char **inherited, const struct settings *settings, enum on_unfit on_unfit) {
    struct variables ours = {0};
    bool good = add_volumes(&ours, settings->values);
    add_inherited(&ours, inherited, settings->keep);
    /* Only winners are judged: a value that is overridden never reaches the program. */
    variables_keep_winners(&ours);

    struct variables all = {0};
    add_inherited(&all, inherited, NULL);
    for (size_t i = 0; i < ours.count; i++) {
        const struct variable *variable = &ours.items[i];
        if (!variable->secretenv || is_fit(variable, settings->allow, on_unfit == SKIP_UNFIT ? "warning" : "error")) {
            variables_add(&all, *variable);
        } else if (on_unfit == REFUSE_UNFIT) {
            good = false;
        }
    }
    if (!good) {
        return NULL;
    }
    variables_keep_winners(&all);

    char **environment = resize(NULL, (all.count + 1) * sizeof *environment);
    for (size_t i = 0; i < all.count; i++) {
        environment[i] = all.items[i].text;
    }
    environment[all.count] = NULL;
    return environment;
}
