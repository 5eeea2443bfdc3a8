/** Handing values on: exec and export. */
@NullMarked
package dev.secretenv.cli.use;

import org.jspecify.annotations.NullMarked;
