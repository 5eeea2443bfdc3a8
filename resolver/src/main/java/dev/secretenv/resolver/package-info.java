/** What every part of the resolver speaks in: secret values, problems and limits. */
@NullMarked
package dev.secretenv.resolver;

import org.jspecify.annotations.NullMarked;
