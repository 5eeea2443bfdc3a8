package dev.secretenv.resolver.pgp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.file.FileInput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.bouncycastle.bcpg.ArmoredOutputStream;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.openpgp.PGPCompressedData;
import org.bouncycastle.openpgp.PGPEncryptedData;
import org.bouncycastle.openpgp.PGPEncryptedDataGenerator;
import org.bouncycastle.openpgp.PGPEncryptedDataList;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPKeyPair;
import org.bouncycastle.openpgp.PGPLiteralData;
import org.bouncycastle.openpgp.PGPLiteralDataGenerator;
import org.bouncycastle.openpgp.PGPOnePassSignatureList;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPPublicKeyEncryptedData;
import org.bouncycastle.openpgp.PGPSecretKey;
import org.bouncycastle.openpgp.PGPSecretKeyRing;
import org.bouncycastle.openpgp.PGPUtil;
import org.bouncycastle.openpgp.api.OpenPGPCertificate;
import org.bouncycastle.openpgp.bc.BcPGPObjectFactory;
import org.bouncycastle.openpgp.bc.BcPGPSecretKeyRingCollection;
import org.bouncycastle.openpgp.operator.bc.BcPBESecretKeyDecryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDataEncryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDigestCalculatorProvider;
import org.bouncycastle.openpgp.operator.bc.BcPublicKeyDataDecryptorFactory;
import org.bouncycastle.openpgp.operator.bc.BcPublicKeyKeyEncryptionMethodGenerator;

/** What {@code gpg --export-secret-keys} wrote, used with no {@code gpg}. */
public final class PgpKeyFile implements PgpKey {
    private final String origin;
    private final List<PGPSecretKeyRing> rings;
    private final Supplier<SecretValue> passphrase;
    private final Map<Long, PGPKeyPair> unlocked = new HashMap<>();

    private PgpKeyFile(String origin, List<PGPSecretKeyRing> rings, Supplier<SecretValue> passphrase) {
        this.origin = origin;
        this.rings = rings;
        this.passphrase = passphrase;
    }

    /** Reads armored or binary keys. {@code passphrase} is asked for only when a protected key is needed. */
    public static PgpKeyFile parse(String origin, byte[] content, Supplier<SecretValue> passphrase) {
        var rings = new ArrayList<PGPSecretKeyRing>();
        try {
            new BcPGPSecretKeyRingCollection(decoded(content)).forEach(rings::add);
        } catch (IOException | PGPException | RuntimeException e) {
            rings.clear();
        }
        if (rings.isEmpty()) {
            throw new ProblemException(
                    Reason.INVALID_KEY,
                    origin + " is not a whole PGP private key",
                    "export it again with `gpg --armor --export-secret-keys FINGERPRINT`");
        }
        return new PgpKeyFile(origin, rings, passphrase);
    }

    @Override
    public List<String> fingerprints() {
        return rings.stream().map(ring -> fingerprint(ring.getPublicKey())).toList();
    }

    @Override
    public Optional<byte[]> decrypt(String messageOrigin, String message) {
        try {
            if (!(new BcPGPObjectFactory(decoded(message.getBytes(US_ASCII))).nextObject()
                    instanceof PGPEncryptedDataList recipients)) {
                throw new PGPException("not an encrypted message");
            }
            for (PGPEncryptedData each : recipients) {
                if (each instanceof PGPPublicKeyEncryptedData data) {
                    for (PGPSecretKeyRing ring : rings) {
                        PGPSecretKey key = ring.getSecretKey(data.getKeyIdentifier());
                        if (key != null && !key.isPrivateKeyEmpty()) {
                            return Optional.of(plaintext(messageOrigin, data, unlock(key)));
                        }
                    }
                }
            }
            return Optional.empty();
        } catch (ProblemException e) {
            throw e;
        } catch (IOException | PGPException | RuntimeException e) {
            throw new ProblemException(
                    Reason.VAULT_TAMPERED, messageOrigin + " is damaged", "restore the file from Git");
        }
    }

    @Override
    public Optional<String> encrypt(String fingerprint, byte[] plaintext) {
        return rings.stream()
                .filter(ring -> fingerprint(ring.getPublicKey()).endsWith(fingerprint.toUpperCase(Locale.ROOT)))
                .flatMap(ring -> new OpenPGPCertificate(ring.toCertificate()).getEncryptionKeys().stream())
                .map(OpenPGPCertificate.OpenPGPComponentKey::getPGPPublicKey)
                .max(Comparator.comparing(key -> key.getCreationTime().toInstant()))
                .map(key -> message(key, plaintext));
    }

    private static byte[] plaintext(String origin, PGPPublicKeyEncryptedData data, PGPKeyPair key)
            throws IOException, PGPException {
        var packets = new BcPGPObjectFactory(data.getDataStream(new BcPublicKeyDataDecryptorFactory(key)));
        Object packet = packets.nextObject();
        if (packet instanceof PGPCompressedData compressed) {
            packets = new BcPGPObjectFactory(compressed.getDataStream());
            packet = packets.nextObject();
        }
        if (packet instanceof PGPOnePassSignatureList) {
            packet = packets.nextObject();
        }
        if (!(packet instanceof PGPLiteralData literal)) {
            throw new PGPException("no data in the message");
        }
        byte[] plaintext = FileInput.readOrThrow(origin, literal.getInputStream());
        if (!(data.isIntegrityProtected() || data.isAEAD()) || !data.verify()) {
            throw new PGPException("the message is not authentic");
        }
        return plaintext;
    }

    private synchronized PGPKeyPair unlock(PGPSecretKey key) {
        return unlocked.computeIfAbsent(key.getKeyID(), _ -> {
            boolean locked = key.getKeyEncryptionAlgorithm() != SymmetricKeyAlgorithmTags.NULL;
            String secret = locked ? passphrase.get().revealText().orElse("") : "";
            try {
                var decryptor = new BcPBESecretKeyDecryptorBuilder(new BcPGPDigestCalculatorProvider())
                        .build(secret.toCharArray());
                return new PGPKeyPair(key.getPublicKey(), key.extractPrivateKey(decryptor));
            } catch (PGPException e) {
                throw new ProblemException(
                        Reason.INVALID_KEY, "the passphrase does not unlock " + origin, "give the key's passphrase");
            }
        });
    }

    private String message(PGPPublicKey key, byte[] plaintext) {
        var encryptor = new PGPEncryptedDataGenerator(
                new BcPGPDataEncryptorBuilder(SymmetricKeyAlgorithmTags.AES_256).setWithIntegrityPacket(true));
        encryptor.addMethod(new BcPublicKeyKeyEncryptionMethodGenerator(key));
        var out = new ByteArrayOutputStream();
        try (OutputStream armored = ArmoredOutputStream.builder().clearHeaders().build(out);
                OutputStream encrypted = encryptor.open(armored, new byte[4096]);
                OutputStream literal = new PGPLiteralDataGenerator()
                        .open(encrypted, PGPLiteralData.BINARY, "", plaintext.length, PGPLiteralData.NOW)) {
            literal.write(plaintext);
        } catch (IOException | PGPException e) {
            throw new ProblemException(
                    Reason.INVALID_KEY, "the key in " + origin + " cannot encrypt", "use an RSA or Curve25519 key");
        }
        return out.toString(US_ASCII);
    }

    private static String fingerprint(PGPPublicKey key) {
        return HexFormat.of().withUpperCase().formatHex(key.getFingerprint());
    }

    private static InputStream decoded(byte[] content) throws IOException {
        return PGPUtil.getDecoderStream(new ByteArrayInputStream(content));
    }
}
