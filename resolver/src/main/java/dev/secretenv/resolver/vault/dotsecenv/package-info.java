/** dotsecenv's vault: a log of signed entries, in which each value is an OpenPGP message for its own readers. */
@NullMarked
package dev.secretenv.resolver.vault.dotsecenv;

import org.jspecify.annotations.NullMarked;
