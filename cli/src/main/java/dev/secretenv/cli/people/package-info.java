/** The user's own keys. */
@NullMarked
package dev.secretenv.cli.people;

import org.jspecify.annotations.NullMarked;
