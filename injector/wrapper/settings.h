/* What the webhook tells the wrapper, through variables of the container. WrapperCall.java is the other side. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define SETTINGS_PREFIX "SECRETENV_EXEC_"

/* A setting that is not given is empty. Lists are separated by commas. */
struct settings {
    const char *values; /* The mounted Secret volumes, each named after its SecretEnv. The later wins. */
    const char *keep;   /* The names in the container's own `env`. */
    const char *allow;  /* The names in the annotation allow-names. */
    const char *log;    /* The container's terminationMessagePath. */
};

struct settings settings_read(void);

bool list_holds(const char *list, const char *name, size_t length);
