package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.ProblemException;
import java.util.List;
import java.util.Optional;

/** Something that holds OpenPGP keys. Messages are armored and unsigned, so they prove nothing about their writer. */
public interface PgpKey {
    /**
     * The plaintext, or nothing if the message is for someone else.
     *
     * @throws ProblemException if the key is here and cannot be used, or the message is damaged
     */
    Optional<byte[]> decrypt(String origin, String message);

    /** A message for that fingerprint, or nothing if its public key is not here. */
    Optional<String> encrypt(String fingerprint, byte[] plaintext);

    /** The primary keys that are known without asking another program. */
    List<String> fingerprints();
}
