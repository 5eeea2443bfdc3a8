/** Commands on a whole vault: encrypting and decrypting it, converting it, and giving it a new key. */
@NullMarked
package dev.secretenv.cli.vault;

import org.jspecify.annotations.NullMarked;
