/** Decides how a pod is changed. Everything here is a pure function of the admission request. */
@NullMarked
package dev.secretenv.injector.mutate;

import org.jspecify.annotations.NullMarked;
