/* Puts the program's environment together. */
#pragma once

#include "settings.h"

enum on_unfit { REFUSE_UNFIT, SKIP_UNFIT };

/*
 * The later wins: what was inherited (the image and envFrom), each SecretEnv in turn, the container's own `env`.
 * The wrapper's settings are left out. Returns NULL after reporting every problem.
 */
char **environment_build(char **inherited, const struct settings *settings, enum on_unfit on_unfit);
