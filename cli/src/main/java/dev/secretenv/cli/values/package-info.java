/** Single values: set, get, unset and list. */
@NullMarked
package dev.secretenv.cli.values;

import org.jspecify.annotations.NullMarked;
