package dev.secretenv.resolver.pgp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Optional;

/**
 * Something that holds OpenPGP keys. Each method gives nothing if the key that it needs is not here, and throws a
 * {@link ProblemException} if the key is here and cannot be used.
 */
public interface PgpKey {
    Optional<SessionKey> sessionKey(PgpMessage message);

    /** The key that an armored message wraps. It proves nothing about its writer. */
    default Optional<byte[]> decrypt(String origin, String armored) {
        PgpMessage message = PgpMessage.parse(origin, armored.getBytes(UTF_8));
        return sessionKey(message).map(key -> message.decrypt(key, Inflation.ofWrappedKey(origin)));
    }

    /** An armored message for that fingerprint. */
    Optional<String> encrypt(String fingerprint, byte[] plaintext);

    /** A binary, detached signature by the primary key with that fingerprint, or by its signing subkey. */
    Optional<byte[]> sign(String fingerprint, byte[] data);

    /** The certificates with a key or subkey of that upper-case fingerprint or key id. */
    List<PgpCertificate> certificates(String id);

    /** Those of {@link #ownFingerprints} that are known without asking another program. */
    List<String> fingerprints();

    /** The primary keys of which a private part is here. */
    default List<String> ownFingerprints() {
        return fingerprints();
    }
}
