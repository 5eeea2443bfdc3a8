package dev.secretenv.resolver.age;

import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.SecretValue;
import java.util.Optional;

/** age's native key, {@code AGE-SECRET-KEY-1…}. */
public final class X25519Identity implements AgeIdentity {
    private static final String PREFIX = "AGE-SECRET-KEY-";

    private final byte[] scalar;
    private final X25519Recipient recipient;

    private X25519Identity(byte[] scalar) {
        this.scalar = scalar;
        this.recipient = new X25519Recipient(Primitives.x25519PublicKey(scalar));
    }

    public static X25519Identity generate() {
        return new X25519Identity(Randomness.bytes(Primitives.KEY_BYTES));
    }

    /** The identity whose key is these 32 uniformly random bytes. */
    public static X25519Identity fromSecret(SecretValue secret) {
        if (secret.length() != Primitives.KEY_BYTES) {
            throw new IllegalArgumentException("an X25519 key has 32 bytes");
        }
        return new X25519Identity(secret.reveal());
    }

    public static Optional<AgeIdentity> parse(String text) {
        return Bech32.decode(PREFIX, text, Primitives.KEY_BYTES).map(X25519Identity::new);
    }

    public String revealEncoded() {
        return Bech32.encode(PREFIX, scalar);
    }

    /** The raw secret shared with the holder of a public key, for formats that wrap keys their own way. Never zero. */
    public Optional<SecretValue> agree(byte[] publicKey) {
        return Primitives.x25519(scalar, publicKey).map(SecretValue::of);
    }

    @Override
    public Optional<byte[]> unwrap(Stanza stanza) throws AgeException {
        if (!stanza.type().equals(X25519Recipient.TYPE)) {
            return Optional.empty();
        }
        stanza.expectArguments(1);
        byte[] share = stanza.decodedArgument(0, Primitives.KEY_BYTES);
        byte[] shared = Primitives.x25519(scalar, share).orElseThrow(stanza::malformed);
        return Primitives.openFileKey(recipient.wrappingKey(shared, share), stanza.sealedFileKey());
    }

    @Override
    public X25519Recipient recipient() {
        return recipient;
    }
}
