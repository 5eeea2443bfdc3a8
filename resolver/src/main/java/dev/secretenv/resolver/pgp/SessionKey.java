package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.SecretValue;
import java.security.SecureRandom;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.openpgp.PGPSessionKey;
import org.bouncycastle.openpgp.operator.PGPDataEncryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDataEncryptorBuilder;

/** The key that a message's content is under. */
public final class SessionKey {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final PGPSessionKey key;

    SessionKey(PGPSessionKey key) {
        this.key = key;
    }

    public static SessionKey generate() {
        return new SessionKey(new PGPSessionKey(SymmetricKeyAlgorithmTags.AES_256, random(32)));
    }

    public SecretValue secret() {
        return SecretValue.of(key.getKey());
    }

    PGPSessionKey reveal() {
        return key;
    }

    /** Version 1 of the integrity-protected packet, which is all that GnuPG 2.2 writes or is sure to read. */
    PGPDataEncryptorBuilder cipher() {
        return new BcPGPDataEncryptorBuilder(key.getAlgorithm())
                .setSecureRandom(RANDOM)
                .setWithIntegrityPacket(true);
    }

    static byte[] random(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }
}
