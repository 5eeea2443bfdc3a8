/** Encrypted files of secrets, whatever their format. */
@NullMarked
package dev.secretenv.resolver.vault;

import org.jspecify.annotations.NullMarked;
