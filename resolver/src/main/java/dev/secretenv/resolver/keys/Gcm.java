package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.Aead;
import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.SecretValue;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;

/** AES-256-GCM with no associated data, as xenvsync, dotenv-vault and dotenvx use it. */
public final class Gcm {
    public static final int KEY_BYTES = 32;
    public static final int NONCE_BYTES = 12;
    public static final int TAG_BYTES = 16;

    private Gcm() {}

    public static SecretValue newKey() {
        return SecretValue.of(Randomness.bytes(KEY_BYTES));
    }

    /** A fresh nonce, the ciphertext and the tag. */
    public static byte[] seal(SecretValue key, byte[] plain) {
        byte[] nonce = Randomness.bytes(NONCE_BYTES);
        byte[] sealed = seal(key, nonce, plain);
        return ByteBuffer.allocate(nonce.length + sealed.length)
                .put(nonce)
                .put(sealed)
                .array();
    }

    /** The ciphertext and the tag. */
    public static byte[] seal(SecretValue key, byte[] nonce, byte[] plain) {
        return run(true, key, nonce, plain, 0).orElseThrow();
    }

    /** Nothing if the key is wrong or the content was changed; the two look the same. */
    public static Optional<byte[]> open(SecretValue key, byte[] nonceAndSealed) {
        return nonceAndSealed.length < NONCE_BYTES + TAG_BYTES
                ? Optional.empty()
                : run(false, key, Arrays.copyOf(nonceAndSealed, NONCE_BYTES), nonceAndSealed, NONCE_BYTES);
    }

    public static Optional<byte[]> open(SecretValue key, byte[] nonce, byte[] sealed) {
        return run(false, key, nonce, sealed, 0);
    }

    private static Optional<byte[]> run(boolean encrypt, SecretValue key, byte[] nonce, byte[] input, int offset) {
        var cipher = GCMBlockCipher.newInstance(AESEngine.newInstance());
        var parameters = new AEADParameters(new KeyParameter(key.reveal()), TAG_BYTES * Byte.SIZE, nonce);
        return Aead.run(cipher, encrypt, parameters, input, offset, input.length - offset);
    }
}
