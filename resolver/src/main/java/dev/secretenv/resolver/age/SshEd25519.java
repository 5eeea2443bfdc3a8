package dev.secretenv.resolver.age;

import dev.secretenv.resolver.Randomness;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;

/** An Ed25519 SSH key, used as the X25519 key that corresponds to it. */
final class SshEd25519 implements AgeRecipient {
    private static final String TYPE = "ssh-ed25519";
    private static final String LABEL = "age-encryption.org/v1/ssh-ed25519";

    private final byte[] wire;
    private final byte[] point;

    SshEd25519(Ed25519PublicKeyParameters publicKey) {
        this.wire = SshKeys.wire(publicKey);
        this.point = montgomery(publicKey.getEncoded());
        if (!X25519Recipient.isUsable(point)) {
            throw new IllegalArgumentException("the point has a low order");
        }
    }

    /** RFC 7748's change of coordinates, u = (1 + y) / (1 - y). It only ever sees public keys. */
    private static byte[] montgomery(byte[] edwards) {
        BigInteger prime = BigInteger.ONE.shiftLeft(255).subtract(BigInteger.valueOf(19));
        BigInteger y = new BigInteger(1, Arrays.reverse(edwards)).clearBit(255);
        BigInteger u = BigInteger.ONE
                .add(y)
                .multiply(BigInteger.ONE.subtract(y).modInverse(prime))
                .mod(prime);
        return Arrays.reverse(BigIntegers.asUnsignedByteArray(Primitives.KEY_BYTES, u));
    }

    @Override
    public Stanza wrap(byte[] fileKey) {
        byte[] ephemeral = Randomness.bytes(Primitives.KEY_BYTES);
        byte[] share = Primitives.x25519PublicKey(ephemeral);
        byte[] key = wrappingKey(Primitives.x25519(ephemeral, point).orElseThrow(), share);
        return new Stanza(
                TYPE, List.of(SshKeys.tag(wire), Header.encodeBase64(share)), Primitives.sealFileKey(key, fileKey));
    }

    private byte[] wrappingKey(byte[] sharedSecret, byte[] share) {
        byte[] tweak = Primitives.hkdf(new byte[0], wire, LABEL);
        byte[] tweaked = Primitives.x25519(tweak, sharedSecret).orElseThrow();
        return Primitives.hkdf(tweaked, Arrays.concatenate(share, point), LABEL);
    }

    @Override
    public String toString() {
        return SshKeys.spelling(TYPE, wire);
    }

    static final class Identity implements AgeIdentity {
        private final byte[] scalar;
        private final SshEd25519 recipient;

        Identity(Ed25519PrivateKeyParameters privateKey) {
            byte[] seed = privateKey.getEncoded();
            var digest = new SHA512Digest();
            digest.update(seed, 0, seed.length);
            byte[] hash = new byte[digest.getDigestSize()];
            digest.doFinal(hash, 0);
            this.scalar = Arrays.copyOf(hash, Primitives.KEY_BYTES);
            this.recipient = new SshEd25519(privateKey.generatePublicKey());
        }

        @Override
        public Optional<byte[]> unwrap(Stanza stanza) throws AgeException {
            if (!stanza.type().equals(TYPE)) {
                return Optional.empty();
            }
            stanza.expectArguments(2);
            byte[] share = stanza.decodedArgument(1, Primitives.KEY_BYTES);
            if (!stanza.arguments().getFirst().equals(SshKeys.tag(recipient.wire))) {
                return Optional.empty();
            }
            byte[] shared = Primitives.x25519(scalar, share).orElseThrow(stanza::malformed);
            return Primitives.openFileKey(recipient.wrappingKey(shared, share), stanza.sealedFileKey());
        }

        @Override
        public AgeRecipient recipient() {
            return recipient;
        }
    }
}
