/** What every command is given: the user's process, terminal, files and keys. */
@NullMarked
package dev.secretenv.cli.command;

import org.jspecify.annotations.NullMarked;
