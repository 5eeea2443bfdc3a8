/** Reconciling a SecretEnv: read its sources, decide, then write its Secret and its status. */
@NullMarked
package dev.secretenv.operator.secretenv;

import org.jspecify.annotations.NullMarked;
