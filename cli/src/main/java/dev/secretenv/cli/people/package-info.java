/** People: the user's own keys, and the team's. */
@NullMarked
package dev.secretenv.cli.people;

import org.jspecify.annotations.NullMarked;
