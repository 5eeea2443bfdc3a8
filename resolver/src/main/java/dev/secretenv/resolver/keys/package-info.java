/** Private keys of every kind, where they are looked for, and opening a wrapped key with them. */
@NullMarked
package dev.secretenv.resolver.keys;

import org.jspecify.annotations.NullMarked;
