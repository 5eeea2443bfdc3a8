package dev.secretenv.resolver.age;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;
import org.bouncycastle.crypto.util.OpenSSHPublicKeyUtil;

/** SSH keys as age keys. age has stanzas for Ed25519, and for RSA of 2048 bits or more. */
public final class SshKeys {
    private static final int TAG_BYTES = 4;

    private SshKeys() {}

    /** Nothing for a kind of key that age cannot use. */
    public static Optional<AgeIdentity> identity(AsymmetricKeyParameter privateKey) {
        return switch (privateKey) {
            case Ed25519PrivateKeyParameters key -> Optional.of(new SshEd25519.Identity(key));
            case RSAPrivateCrtKeyParameters key when SshRsa.isLongEnough(key) -> Optional.of(new SshRsa.Identity(key));
            default -> Optional.empty();
        };
    }

    /** From a public key in SSH's wire format. */
    public static Optional<AgeRecipient> recipient(byte[] wire) {
        try {
            return switch (OpenSSHPublicKeyUtil.parsePublicKey(wire)) {
                case Ed25519PublicKeyParameters key -> Optional.<AgeRecipient>of(new SshEd25519(key));
                case RSAKeyParameters key when SshRsa.isLongEnough(key) -> Optional.<AgeRecipient>of(new SshRsa(key));
                default -> Optional.empty();
            };
        } catch (IllegalArgumentException | IllegalStateException | ArithmeticException e) {
            return Optional.empty();
        }
    }

    /** From a line of a {@code .pub} file. */
    static Optional<AgeRecipient> recipient(String line) {
        String[] words = line.split("\\s+");
        try {
            return words.length < 2
                    ? Optional.empty()
                    : recipient(Base64.getDecoder().decode(words[1]));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    static byte[] wire(AsymmetricKeyParameter publicKey) {
        try {
            return OpenSSHPublicKeyUtil.encodePublicKey(publicKey);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String spelling(String type, byte[] wire) {
        return type + " " + Base64.getEncoder().encodeToString(wire);
    }

    /** The short hash by which a stanza says which key it is for. */
    static String tag(byte[] wire) {
        var digest = new SHA256Digest();
        digest.update(wire, 0, wire.length);
        byte[] hash = new byte[digest.getDigestSize()];
        digest.doFinal(hash, 0);
        return Header.encodeBase64(Arrays.copyOf(hash, TAG_BYTES));
    }
}
