/* Reads a Secret volume as the kubelet lays it out. */
#pragma once

#include <stdbool.h>

#include "variables.h"

/* Adds every key of one version of the Secret, or reports why it cannot. The variables keep pointing into path. */
bool volume_read(const char *path, struct variables *variables);
