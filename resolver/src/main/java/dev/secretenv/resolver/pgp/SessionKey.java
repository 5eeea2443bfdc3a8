package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.SecretValue;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.openpgp.PGPSessionKey;
import org.bouncycastle.openpgp.operator.PGPDataEncryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDataEncryptorBuilder;

/** The key that a message's content is under. */
public final class SessionKey {

    private final PGPSessionKey key;

    SessionKey(PGPSessionKey key) {
        this.key = key;
    }

    public static SessionKey generate() {
        return new SessionKey(new PGPSessionKey(SymmetricKeyAlgorithmTags.AES_256, Randomness.bytes(32)));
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
                .setSecureRandom(Randomness.SOURCE)
                .setWithIntegrityPacket(true);
    }
}
