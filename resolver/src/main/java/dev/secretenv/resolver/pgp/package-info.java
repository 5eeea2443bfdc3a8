/** OpenPGP messages: in process with a key file, or through the user's gpg. */
@NullMarked
package dev.secretenv.resolver.pgp;

import org.jspecify.annotations.NullMarked;
