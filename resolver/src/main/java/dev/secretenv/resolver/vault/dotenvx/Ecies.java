package dev.secretenv.resolver.vault.dotenvx;

import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Gcm;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/** dotenvx's encryption on secp256k1: an ephemeral public key, a nonce, the tag, and then the ciphertext. */
final class Ecies {
    private static final X9ECParameters CURVE = CustomNamedCurves.getByName("secp256k1");
    private static final int POINT_BYTES = 65;
    private static final int TAG_START = POINT_BYTES + 16;
    private static final int DATA_START = TAG_START + Gcm.TAG_BYTES;
    private static final byte UNCOMPRESSED = 4;

    private Ecies() {}

    static SecretValue newPrivateKey() {
        return Stream.generate(Gcm::newKey)
                .filter(Ecies::isPrivateKey)
                .findFirst()
                .orElseThrow();
    }

    static boolean isPrivateKey(SecretValue key) {
        return scalar(key).signum() > 0 && scalar(key).compareTo(CURVE.getN()) < 0;
    }

    /** Compressed and in hex, as a file has it. */
    static String publicKey(SecretValue privateKey) {
        return HexFormat.of().formatHex(publicPoint(privateKey).getEncoded(true));
    }

    /** Encrypts for the key's public half. */
    static UnaryOperator<byte[]> sealerFor(SecretValue privateKey) {
        ECPoint recipient = publicPoint(privateKey);
        return plain -> {
            SecretValue ephemeral = newPrivateKey();
            byte[] point = publicPoint(ephemeral).getEncoded(false);
            byte[] nonce = Randomness.bytes(TAG_START - POINT_BYTES);
            byte[] sealed = Gcm.seal(key(point, recipient.multiply(scalar(ephemeral))), nonce, plain);
            return ByteBuffer.allocate(DATA_START + plain.length)
                    .put(point)
                    .put(nonce)
                    .put(sealed, plain.length, Gcm.TAG_BYTES)
                    .put(sealed, 0, plain.length)
                    .array();
        };
    }

    static boolean isWellFormed(byte[] message) {
        return message.length >= DATA_START
                && message[0] == UNCOMPRESSED
                && ephemeralPoint(message).isPresent();
    }

    /** For a well-formed message. */
    static Optional<SecretValue> open(SecretValue privateKey, byte[] message) {
        ECPoint shared = ephemeralPoint(message).orElseThrow().multiply(scalar(privateKey));
        byte[] sealed = ByteBuffer.allocate(message.length - TAG_START)
                .put(message, DATA_START, message.length - DATA_START)
                .put(message, TAG_START, Gcm.TAG_BYTES)
                .array();
        byte[] nonce = Arrays.copyOfRange(message, POINT_BYTES, TAG_START);
        return Gcm.open(key(Arrays.copyOf(message, POINT_BYTES), shared), nonce, sealed)
                .map(SecretValue::of);
    }

    /** Nothing if it is not on the curve. Multiplying such a point would give away bits of the private key. */
    private static Optional<ECPoint> ephemeralPoint(byte[] message) {
        try {
            return Optional.of(CURVE.getCurve().decodePoint(Arrays.copyOf(message, POINT_BYTES)));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** It takes the whole shared point, where ECDH takes only x. */
    private static SecretValue key(byte[] ephemeral, ECPoint shared) {
        byte[] secret = ByteBuffer.allocate(2 * POINT_BYTES)
                .put(ephemeral)
                .put(shared.getEncoded(false))
                .array();
        var generator = new HKDFBytesGenerator(new SHA256Digest());
        generator.init(HKDFParameters.defaultParameters(secret));
        byte[] key = new byte[Gcm.KEY_BYTES];
        generator.generateBytes(key, 0, key.length);
        return SecretValue.of(key);
    }

    private static ECPoint publicPoint(SecretValue privateKey) {
        return new FixedPointCombMultiplier()
                .multiply(CURVE.getG(), scalar(privateKey))
                .normalize();
    }

    private static BigInteger scalar(SecretValue key) {
        return new BigInteger(1, key.reveal());
    }
}
