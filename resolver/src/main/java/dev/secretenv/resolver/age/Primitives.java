package dev.secretenv.resolver.age;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.Aead;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.modes.ChaCha20Poly1305;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.math.ec.rfc7748.X25519;

/** Bouncy Castle's primitives with age's parameters. Its lightweight API starts much faster than a JCA provider. */
final class Primitives {
    static final int KEY_BYTES = 32;
    static final int TAG_BYTES = 16;
    static final int NONCE_BYTES = 12;

    private Primitives() {}

    static byte[] hkdf(byte[] secret, byte[] salt, String info) {
        var generator = new HKDFBytesGenerator(new SHA256Digest());
        generator.init(new HKDFParameters(secret, salt, info.getBytes(US_ASCII)));
        byte[] key = new byte[KEY_BYTES];
        generator.generateBytes(key, 0, key.length);
        return key;
    }

    static byte[] hmac(byte[] key, byte[] message, int length) {
        var mac = new HMac(new SHA256Digest());
        mac.init(new KeyParameter(key));
        mac.update(message, 0, length);
        byte[] tag = new byte[mac.getMacSize()];
        mac.doFinal(tag, 0);
        return tag;
    }

    /** Nothing if the point has a low order, which would make the secret all zeros. */
    static Optional<byte[]> x25519(byte[] scalar, byte[] point) {
        byte[] shared = new byte[KEY_BYTES];
        return X25519.calculateAgreement(scalar, 0, point, 0, shared, 0) ? Optional.of(shared) : Optional.empty();
    }

    /** Multiplies the base point like any other. The library's shortcut first builds tables that one use never repays. */
    static byte[] x25519PublicKey(byte[] scalar) {
        byte[] basePoint = new byte[KEY_BYTES];
        basePoint[0] = 9;
        return x25519(scalar, basePoint).orElseThrow();
    }

    /** Each wrapping key is used once, so the nonce is zero. */
    static byte[] sealFileKey(byte[] wrappingKey, byte[] fileKey) {
        return seal(wrappingKey, new byte[NONCE_BYTES], fileKey, 0, fileKey.length);
    }

    static Optional<byte[]> openFileKey(byte[] wrappingKey, byte[] sealed) {
        return open(wrappingKey, new byte[NONCE_BYTES], sealed, 0, sealed.length);
    }

    static byte[] seal(byte[] key, byte[] nonce, byte[] input, int offset, int length) {
        return chaCha(true, key, nonce, input, offset, length).orElseThrow();
    }

    static Optional<byte[]> open(byte[] key, byte[] nonce, byte[] input, int offset, int length) {
        return chaCha(false, key, nonce, input, offset, length);
    }

    private static Optional<byte[]> chaCha(
            boolean encrypt, byte[] key, byte[] nonce, byte[] input, int offset, int length) {
        var parameters = new AEADParameters(new KeyParameter(key), TAG_BYTES * Byte.SIZE, nonce);
        return Aead.run(new ChaCha20Poly1305(), encrypt, parameters, input, offset, length);
    }
}
