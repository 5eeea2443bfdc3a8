package dev.secretenv.resolver.age;

import java.util.Optional;

/** A private key or a passphrase. No implementation's {@code toString} shows it. */
public interface AgeIdentity {
    /**
     * The file key, or nothing if the stanza is for someone else.
     *
     * @throws AgeException if the stanza is of this identity's type, and malformed
     */
    Optional<byte[]> unwrap(Stanza stanza) throws AgeException;

    AgeRecipient recipient();
}
