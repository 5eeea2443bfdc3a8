/* Finds the program and becomes it. */
#pragma once

/* Returns only on failure, which it has reported, with the exit status that a shell would give. */
int launch(char **command, char **environment);
