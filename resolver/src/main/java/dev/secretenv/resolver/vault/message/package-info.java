/** A whole .env file in one age or OpenPGP message. */
@NullMarked
package dev.secretenv.resolver.vault.message;

import org.jspecify.annotations.NullMarked;
