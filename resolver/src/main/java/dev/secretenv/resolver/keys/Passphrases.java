package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.SecretValue;
import java.util.Optional;

/** Where the passphrase of a protected key comes from. */
public interface Passphrases {
    Passphrases NONE = _ -> Optional.empty();

    /** The passphrase of the key that messages call {@code origin}; nothing if there is nobody to ask. */
    Optional<SecretValue> ask(String origin);
}
