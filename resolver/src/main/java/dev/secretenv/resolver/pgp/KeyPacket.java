package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import java.io.IOException;
import java.util.Optional;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.PacketTags;
import org.bouncycastle.bcpg.S2K;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.operator.PGPKeyEncryptionMethodGenerator;
import org.bouncycastle.openpgp.operator.bc.BcPBEKeyEncryptionMethodGenerator;
import org.bouncycastle.openpgp.operator.bc.BcPGPDigestCalculatorProvider;
import org.bouncycastle.openpgp.operator.bc.BcPublicKeyKeyEncryptionMethodGenerator;

/** A message's session key, wrapped for one public key or under one passphrase. */
public final class KeyPacket {
    private static final int MOST_ITERATIONS = 0xFF;

    private final Packet packet;
    private final int version;
    private final long keyId;
    private final boolean argon2;

    KeyPacket(Packet packet) throws IOException {
        this.packet = packet;
        this.version = (int) packet.number(0, 1);
        this.keyId = isForPassphrase() ? 0 : keyIdOf(packet, version);
        this.argon2 = isForPassphrase() && version == 4 && packet.number(2, 1) == S2K.ARGON_2;
    }

    /** For the certificate's present encryption key. */
    public static KeyPacket of(PgpCertificate certificate, SessionKey key) {
        try {
            return generate(new BcPublicKeyKeyEncryptionMethodGenerator(certificate.requireEncryptionKey()), key);
        } catch (ProblemException e) {
            throw e;
        } catch (IOException | PGPException | RuntimeException e) {
            throw new ProblemException(
                    Reason.INVALID_KEY,
                    "secretenv cannot encrypt for the kind of key that " + certificate.fingerprint() + " has",
                    "use an RSA, NIST or Curve25519 key");
        }
    }

    public static KeyPacket of(SecretValue passphrase, SessionKey key) {
        try {
            var digest = new BcPGPDigestCalculatorProvider().get(HashAlgorithmTags.SHA256);
            char[] text = passphrase.revealText().orElseThrow().toCharArray();
            return generate(new BcPBEKeyEncryptionMethodGenerator(text, digest, MOST_ITERATIONS), key);
        } catch (IOException | PGPException e) {
            throw new IllegalStateException("AES and SHA-256 are always there", e);
        }
    }

    private static KeyPacket generate(PGPKeyEncryptionMethodGenerator method, SessionKey key)
            throws IOException, PGPException {
        return new KeyPacket(
                Packet.read(method.generate(key.cipher(), key.reveal().getKey()).getEncoded(), 0));
    }

    private static long keyIdOf(Packet packet, int version) throws IOException {
        if (version == 2 || version == 3) {
            return packet.number(1, 8);
        }
        if (version != 6 || packet.number(1, 1) == 0) {
            return 0;
        }
        // A fingerprint follows. The id is the end of a version 4 one, and the start of a later one.
        return packet.number(packet.number(2, 1) == 4 ? 15 : 3, 8);
    }

    public boolean isForPassphrase() {
        return packet.tag() == PacketTags.SYMMETRIC_KEY_ENC_SESSION;
    }

    /** The 16 hex digits of the key that it is for; nothing for a passphrase or a hidden recipient. */
    public Optional<String> keyId() {
        return keyId == 0 ? Optional.empty() : Optional.of(PgpCertificate.spelling(keyId));
    }

    /** Whether it can stand before the kind of content that we write, and GnuPG 2.2 reads it. */
    public boolean isReusable() {
        return isForPassphrase() ? version == 4 && !argon2 : version <= 3;
    }

    /** Whether it names that key, or names none and is for a key of that kind. */
    boolean mayBeFor(PGPPublicKey key) throws IOException {
        if (isForPassphrase() || (version != 2 && version != 3 && version != 6)) {
            return false;
        }
        return keyId == 0 ? packet.number(version == 6 ? 2 : 9, 1) == key.getAlgorithm() : keyId == key.getKeyID();
    }

    byte[] bytes() {
        return packet.bytes();
    }
}
