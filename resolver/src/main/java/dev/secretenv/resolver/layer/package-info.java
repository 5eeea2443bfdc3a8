/** From files to values: a project's layers, the later winning, and the rules of the place they go to. */
@NullMarked
package dev.secretenv.resolver.layer;

import org.jspecify.annotations.NullMarked;
