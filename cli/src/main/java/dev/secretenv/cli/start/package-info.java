/** Starting a project: init and import. */
@NullMarked
package dev.secretenv.cli.start;

import org.jspecify.annotations.NullMarked;
