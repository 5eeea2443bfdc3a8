package dev.secretenv.resolver.age;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.Randomness;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.crypto.DataLengthException;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.encodings.OAEPEncoding;
import org.bouncycastle.crypto.engines.RSABlindedEngine;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;

/** An RSA SSH key, which wraps the file key with OAEP. */
final class SshRsa implements AgeRecipient {
    private static final String TYPE = "ssh-rsa";
    private static final int FEWEST_BITS = 2048;

    private final RSAKeyParameters publicKey;
    private final byte[] wire;

    SshRsa(RSAKeyParameters publicKey) {
        this.publicKey = publicKey;
        this.wire = SshKeys.wire(publicKey);
    }

    static boolean isLongEnough(RSAKeyParameters key) {
        return key.getModulus().bitLength() >= FEWEST_BITS;
    }

    @Override
    public Stanza wrap(byte[] fileKey) {
        return new Stanza(
                TYPE, List.of(SshKeys.tag(wire)), oaep(publicKey, fileKey).orElseThrow());
    }

    @Override
    public String toString() {
        return SshKeys.spelling(TYPE, wire);
    }

    /** Encrypts with a public key, and decrypts with a private one. */
    private static Optional<byte[]> oaep(RSAKeyParameters key, byte[] input) {
        byte[] label = "age-encryption.org/v1/ssh-rsa".getBytes(US_ASCII);
        var cipher = new OAEPEncoding(new RSABlindedEngine(), new SHA256Digest(), label);
        cipher.init(!key.isPrivate(), new ParametersWithRandom(key, Randomness.SOURCE));
        try {
            return Optional.of(cipher.processBlock(input, 0, input.length));
        } catch (InvalidCipherTextException | DataLengthException e) {
            return Optional.empty();
        }
    }

    static final class Identity implements AgeIdentity {
        private final RSAPrivateCrtKeyParameters privateKey;
        private final SshRsa recipient;

        Identity(RSAPrivateCrtKeyParameters privateKey) {
            this.privateKey = privateKey;
            this.recipient =
                    new SshRsa(new RSAKeyParameters(false, privateKey.getModulus(), privateKey.getPublicExponent()));
        }

        @Override
        public Optional<byte[]> unwrap(Stanza stanza) throws AgeException {
            if (!stanza.type().equals(TYPE)) {
                return Optional.empty();
            }
            stanza.expectArguments(1);
            if (!stanza.arguments().getFirst().equals(SshKeys.tag(recipient.wire))) {
                return Optional.empty();
            }
            return oaep(privateKey, stanza.body()).filter(fileKey -> fileKey.length == Age.FILE_KEY_BYTES);
        }

        @Override
        public AgeRecipient recipient() {
            return recipient;
        }
    }
}
