/** Talking to the API server without keeping content and without repeating its messages. */
@NullMarked
package dev.secretenv.operator.api;

import org.jspecify.annotations.NullMarked;
