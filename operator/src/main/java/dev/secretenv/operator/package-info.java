/** The operator as a process: starting, stopping, health and logging. */
@NullMarked
package dev.secretenv.operator;

import org.jspecify.annotations.NullMarked;
