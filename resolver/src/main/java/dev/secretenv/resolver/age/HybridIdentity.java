package dev.secretenv.resolver.age;

import java.util.Optional;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.InvalidCipherTextException;

/** The post-quantum key, {@code AGE-SECRET-KEY-PQ-1…}. */
public final class HybridIdentity implements AgeIdentity {
    public static final String PREFIX = "AGE-SECRET-KEY-PQ-";
    private static final int ENCAPSULATION_BYTES = 1120;

    private final AsymmetricCipherKeyPair keys;
    private final HybridRecipient recipient;

    private HybridIdentity(byte[] seed) {
        this.keys = HybridRecipient.suite().deserializePrivateKey(seed, null);
        this.recipient = new HybridRecipient(keys.getPublic());
    }

    public static Optional<AgeIdentity> parse(String text) {
        return Bech32.decode(PREFIX, text, Primitives.KEY_BYTES).map(HybridIdentity::new);
    }

    @Override
    public Optional<byte[]> unwrap(Stanza stanza) throws AgeException {
        if (!stanza.type().equals(HybridRecipient.TYPE)) {
            return Optional.empty();
        }
        stanza.expectArguments(1);
        byte[] encapsulation = stanza.decodedArgument(0, ENCAPSULATION_BYTES);
        byte[] sealed = stanza.sealedFileKey();
        try {
            return Optional.of(HybridRecipient.suite()
                    .setupBaseR(encapsulation, keys, HybridRecipient.label())
                    .open(new byte[0], sealed));
        } catch (InvalidCipherTextException e) {
            return Optional.empty();
        } catch (IllegalArgumentException | IllegalStateException e) {
            // The X25519 half of the encapsulation has a low order.
            throw stanza.malformed();
        }
    }

    @Override
    public AgeRecipient recipient() {
        return recipient;
    }
}
