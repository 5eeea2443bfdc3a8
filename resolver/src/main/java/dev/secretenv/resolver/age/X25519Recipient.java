package dev.secretenv.resolver.age;

import dev.secretenv.resolver.Randomness;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.util.Arrays;

/** age's native public key, {@code age1…}. */
public final class X25519Recipient implements AgeRecipient {
    static final String TYPE = "X25519";
    private static final String PREFIX = "age";

    private final byte[] publicKey;
    private final String spelling;

    X25519Recipient(byte[] publicKey) {
        this.publicKey = publicKey;
        this.spelling = Bech32.encode(PREFIX, publicKey);
    }

    static Optional<AgeRecipient> parse(String text) {
        return Bech32.decode(PREFIX, text, Primitives.KEY_BYTES)
                .filter(X25519Recipient::isUsable)
                .map(X25519Recipient::new);
    }

    /** From the key's 32 bytes; nothing if it is one that would keep no secret. */
    public static Optional<X25519Recipient> of(byte[] publicKey) {
        return publicKey.length == Primitives.KEY_BYTES && isUsable(publicKey)
                ? Optional.of(new X25519Recipient(publicKey.clone()))
                : Optional.empty();
    }

    public byte[] publicKey() {
        return publicKey.clone();
    }

    /** A point of low order gives zero with every scalar, so any one scalar shows it. */
    static boolean isUsable(byte[] point) {
        return Primitives.x25519(new byte[Primitives.KEY_BYTES], point).isPresent();
    }

    @Override
    public Stanza wrap(byte[] fileKey) {
        byte[] ephemeral = Randomness.bytes(Primitives.KEY_BYTES);
        byte[] share = Primitives.x25519PublicKey(ephemeral);
        byte[] key = wrappingKey(Primitives.x25519(ephemeral, publicKey).orElseThrow(), share);
        return new Stanza(TYPE, List.of(Header.encodeBase64(share)), Primitives.sealFileKey(key, fileKey));
    }

    byte[] wrappingKey(byte[] sharedSecret, byte[] share) {
        return Primitives.hkdf(sharedSecret, Arrays.concatenate(share, publicKey), "age-encryption.org/v1/X25519");
    }

    @Override
    public String toString() {
        return spelling;
    }
}
