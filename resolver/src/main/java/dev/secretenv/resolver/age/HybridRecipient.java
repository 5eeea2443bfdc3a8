package dev.secretenv.resolver.age;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.hpke.HPKE;
import org.bouncycastle.crypto.hpke.HPKEContextWithEncapsulation;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;

/** The post-quantum recipient, {@code age1pq1…}: HPKE with ML-KEM-768 and X25519. */
final class HybridRecipient implements AgeRecipient {
    static final String PREFIX = "age1pq";
    static final String TYPE = "mlkem768x25519";
    private static final int PUBLIC_KEY_BYTES = 1216;

    private final AsymmetricKeyParameter publicKey;
    private final String spelling;

    HybridRecipient(AsymmetricKeyParameter publicKey) {
        this.publicKey = publicKey;
        this.spelling = Bech32.encode(PREFIX, suite().serializePublicKey(publicKey));
    }

    static Optional<AgeRecipient> parse(String text) {
        try {
            return Bech32.decode(PREFIX, text, PUBLIC_KEY_BYTES)
                    .filter(key -> X25519Recipient.isUsable(
                            Arrays.copyOfRange(key, PUBLIC_KEY_BYTES - Primitives.KEY_BYTES, PUBLIC_KEY_BYTES)))
                    .map(key -> new HybridRecipient(suite().deserializePublicKey(key)));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    static HPKE suite() {
        return new HPKE(HPKE.mode_base, HPKE.kem_MLKEM768_X25519, HPKE.kdf_HKDF_SHA256, HPKE.aead_CHACHA20_POLY1305);
    }

    static byte[] label() {
        return "age-encryption.org/mlkem768x25519".getBytes(US_ASCII);
    }

    @Override
    public Stanza wrap(byte[] fileKey) {
        HPKEContextWithEncapsulation sender = suite().setupBaseS(publicKey, label());
        try {
            byte[] body = sender.seal(new byte[0], fileKey);
            return new Stanza(TYPE, List.of(Header.encodeBase64(sender.getEncapsulation())), body);
        } catch (InvalidCipherTextException e) {
            throw new IllegalStateException("sealing checks no ciphertext", e);
        }
    }

    @Override
    public String toString() {
        return spelling;
    }
}
