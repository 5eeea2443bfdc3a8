/* The init container's job, in an image with no shell and no cp. */
#pragma once

/* Copies this program to DIRECTORY/exec, for any user to run. Returns the exit status. */
int install(const char *directory);
