/** The entry point, and the way from arguments to a command. */
@NullMarked
package dev.secretenv.cli;

import org.jspecify.annotations.NullMarked;
