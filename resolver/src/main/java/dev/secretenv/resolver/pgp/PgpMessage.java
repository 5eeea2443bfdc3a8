package dev.secretenv.resolver.pgp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.bcpg.AEADEncDataPacket;
import org.bouncycastle.bcpg.BCPGInputStream;
import org.bouncycastle.bcpg.PacketTags;
import org.bouncycastle.bcpg.S2K;
import org.bouncycastle.bcpg.SymmetricEncIntegrityPacket;
import org.bouncycastle.bcpg.SymmetricKeyAlgorithmTags;
import org.bouncycastle.bcpg.SymmetricKeyEncSessionPacket;
import org.bouncycastle.openpgp.PGPCompressedData;
import org.bouncycastle.openpgp.PGPEncryptedData;
import org.bouncycastle.openpgp.PGPEncryptedDataList;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPKeyPair;
import org.bouncycastle.openpgp.PGPLiteralData;
import org.bouncycastle.openpgp.PGPPBEEncryptedData;
import org.bouncycastle.openpgp.PGPPublicKeyEncryptedData;
import org.bouncycastle.openpgp.PGPSessionKey;
import org.bouncycastle.openpgp.PGPSessionKeyEncryptedData;
import org.bouncycastle.openpgp.operator.PGPDataEncryptor;
import org.bouncycastle.openpgp.operator.PGPDigestCalculator;
import org.bouncycastle.openpgp.operator.bc.BcPBEDataDecryptorFactory;
import org.bouncycastle.openpgp.operator.bc.BcPGPDigestCalculatorProvider;
import org.bouncycastle.openpgp.operator.bc.BcPublicKeyDataDecryptorFactory;
import org.bouncycastle.openpgp.operator.bc.BcSessionKeyDataDecryptorFactory;

/** An encrypted message: key packets, then content. A signature inside it is passed over, so it proves no writer. */
public final class PgpMessage {
    private static final int MOST_PASSPHRASES = 8;
    private static final int MOST_PACKETS_BEFORE_DATA = 64;

    /** 4 MiB, the most that RFC 9580 allows. A chunk is held in memory whole. */
    private static final int LARGEST_CHUNK_EXPONENT = 16;

    private final String origin;
    private final byte[] bytes;
    private final List<KeyPacket> keyPackets = new ArrayList<>();
    private int contentStart;

    private PgpMessage(String origin, byte[] bytes) {
        this.origin = origin;
        this.bytes = bytes;
    }

    /** Reads an armored or a binary message, as far as that needs no key. */
    public static PgpMessage parse(String origin, byte[] content) {
        try {
            var message = new PgpMessage(origin, PgpArmor.packets(content));
            message.readKeyPackets();
            return message;
        } catch (IOException e) {
            throw new ProblemException(
                    Reason.INVALID_VAULT,
                    origin + " is not a whole, encrypted PGP message",
                    "restore it from Git, or make it with `gpg --encrypt`");
        }
    }

    private void readKeyPackets() throws IOException {
        int tag = Packet.tagAt(bytes, 0);
        while (tag == PacketTags.PUBLIC_KEY_ENC_SESSION
                || tag == PacketTags.SYMMETRIC_KEY_ENC_SESSION
                || tag == PacketTags.MARKER) {
            Packet packet = Packet.read(bytes, contentStart);
            if (tag != PacketTags.MARKER) {
                keyPackets.add(new KeyPacket(packet));
                Limits.checkRecipients(origin, keyPackets.size());
            }
            contentStart += packet.bytes().length;
            tag = Packet.tagAt(bytes, contentStart);
        }
        if (tag == PacketTags.SYMMETRIC_KEY_ENC) {
            throw new ProblemException(
                    Reason.UNSUPPORTED,
                    origin + " has no integrity protection, so anyone could have changed it",
                    "if you trust it, decrypt it with `gpg --ignore-mdc-error`, and encrypt it again");
        }
        if (keyPackets.isEmpty() || (tag != PacketTags.SYM_ENC_INTEGRITY_PRO && tag != PacketTags.AEAD_ENC_DATA)) {
            throw new IOException("there is no encrypted content");
        }
        if (keyPackets.stream().filter(KeyPacket::isForPassphrase).count() > MOST_PASSPHRASES) {
            throw Limits.exceeded(origin, MOST_PASSPHRASES + " passphrases");
        }
    }

    /** A binary message, uncompressed, that GnuPG 2.2 reads. Its random prefix lets one key serve many messages. */
    public static byte[] write(List<KeyPacket> keyPackets, SessionKey key, byte[] plaintext) {
        var content = new ByteArrayOutputStream();
        content.write(SymmetricEncIntegrityPacket.VERSION_1);
        try {
            // RFC 9580, 5.13.1. Bouncy Castle's own generator always picks the session key itself.
            PGPDataEncryptor cipher = key.cipher().build(key.reveal().getKey());
            PGPDigestCalculator digest = cipher.getIntegrityCalculator();
            try (OutputStream encrypted = cipher.getOutputStream(content)) {
                byte[] prefix = Randomness.bytes(cipher.getBlockSize());
                byte[] repeated = Arrays.copyOfRange(prefix, prefix.length - 2, prefix.length);
                byte[] checkHeader = {(byte) (0xC0 | PacketTags.MOD_DETECTION_CODE), 20};
                for (byte[] part : List.of(prefix, repeated, literal(plaintext), checkHeader)) {
                    encrypted.write(part);
                    digest.getOutputStream().write(part);
                }
                encrypted.write(digest.getDigest());
            }
        } catch (IOException | PGPException e) {
            throw new IllegalStateException("the cipher is one that we chose, or have decrypted with", e);
        }
        var message = new ByteArrayOutputStream();
        keyPackets.forEach(packet -> message.writeBytes(packet.bytes()));
        message.writeBytes(Packet.encode(PacketTags.SYM_ENC_INTEGRITY_PRO, content.toByteArray()));
        return message.toByteArray();
    }

    /** Binary data with no file name and no time. */
    private static byte[] literal(byte[] plaintext) {
        return Packet.encode(
                PacketTags.LITERAL_DATA,
                ByteBuffer.allocate(6 + plaintext.length)
                        .put((byte) PGPLiteralData.BINARY)
                        .put(6, plaintext)
                        .array());
    }

    public String origin() {
        return origin;
    }

    public List<KeyPacket> keyPackets() {
        return Collections.unmodifiableList(keyPackets);
    }

    /** Nothing if the passphrase is wrong. */
    public Optional<SessionKey> sessionKey(SecretValue passphrase) {
        return passphrase
                .revealText()
                .flatMap(text -> keyPackets.stream()
                        .filter(KeyPacket::isForPassphrase)
                        .flatMap(packet -> S2kCost.within(origin, s2k(packet), () -> unwrap(packet, text)).stream())
                        .findFirst());
    }

    private S2K s2k(KeyPacket packet) {
        try {
            var in = new BCPGInputStream(new ByteArrayInputStream(packet.bytes()));
            return ((SymmetricKeyEncSessionPacket) in.readPacket()).getS2K();
        } catch (IOException | RuntimeException e) {
            throw damaged();
        }
    }

    private Optional<SessionKey> unwrap(KeyPacket packet, String passphrase) {
        PGPEncryptedData data = with(packet);
        try {
            var wrapped = (PGPPBEEncryptedData) data;
            PGPSessionKey key = wrapped.getSessionKey(
                    new BcPBEDataDecryptorFactory(passphrase.toCharArray(), new BcPGPDigestCalculatorProvider()));
            if (wrapped.getVersion() == SymmetricKeyEncSessionPacket.VERSION_4) {
                // Such a packet has no check of its own. The first bytes of the content show a wrong key.
                encrypted(content())
                        .extractSessionKeyEncryptedData(true)
                        .getDataStream(new BcSessionKeyDataDecryptorFactory(key));
            }
            return Optional.of(new SessionKey(key));
        } catch (IOException | PGPException | RuntimeException e) {
            return Optional.empty();
        }
    }

    /** Nothing if the packet does not open with that key. */
    Optional<SessionKey> unwrap(KeyPacket packet, PGPKeyPair key) {
        PGPEncryptedData data = with(packet);
        try {
            return Optional.of(new SessionKey(
                    ((PGPPublicKeyEncryptedData) data).getSessionKey(new BcPublicKeyDataDecryptorFactory(key))));
        } catch (PGPException | RuntimeException e) {
            return Optional.empty();
        }
    }

    /** The message as if that were its only key packet. */
    private PGPEncryptedData with(KeyPacket packet) {
        try {
            return encrypted(new SequenceInputStream(new ByteArrayInputStream(packet.bytes()), content()))
                    .get(0);
        } catch (IOException | PGPException | RuntimeException e) {
            throw damaged();
        }
    }

    /** The message less its passphrases, which gpg would otherwise ask for. */
    byte[] forPublicKeysOnly() {
        var message = new ByteArrayOutputStream();
        keyPackets.stream().filter(packet -> !packet.isForPassphrase()).forEach(p -> message.writeBytes(p.bytes()));
        message.write(bytes, contentStart, bytes.length - contentStart);
        return message.toByteArray();
    }

    /** The plaintext of a message that is a whole file. */
    public byte[] decrypt(SessionKey key) {
        return decrypt(key, Inflation.ofFile(origin));
    }

    /** The plaintext. Nothing is unpacked until all of it has proved authentic. */
    public byte[] decrypt(SessionKey key, Inflation inflation) {
        try {
            ByteArrayInputStream content = content();
            PGPSessionKeyEncryptedData data = encrypted(content).extractSessionKeyEncryptedData();
            if (key.reveal().getAlgorithm() == SymmetricKeyAlgorithmTags.NULL) {
                throw damaged();
            }
            byte[] packets = data.getDataStream(new BcSessionKeyDataDecryptorFactory(key.reveal()))
                    .readAllBytes();
            // An AEAD stream checks itself as it is read.
            if (!data.isAEAD() && !data.verify()) {
                throw damaged();
            }
            if (content.available() > 0
                    && Packet.tagAt(bytes, bytes.length - content.available()) != PacketTags.PADDING) {
                throw new ProblemException(
                        Reason.INVALID_VAULT,
                        origin + " has more after the end of its PGP message",
                        "keep one message in a file");
            }
            return unpack(packets, inflation, true);
        } catch (ProblemException e) {
            throw e;
        } catch (IOException | PGPException | RuntimeException e) {
            throw damaged();
        }
    }

    private byte[] unpack(byte[] packets, Inflation inflation, boolean mayBeCompressed)
            throws IOException, PGPException {
        var in = new BCPGInputStream(new ByteArrayInputStream(packets));
        for (int i = 0; i < MOST_PACKETS_BEFORE_DATA; i++) {
            int tag = in.nextPacketTag();
            if (tag == PacketTags.COMPRESSED_DATA && mayBeCompressed) {
                InputStream inflated = new PGPCompressedData(in).getDataStream();
                return unpack(inflation.read(inflated), inflation, false);
            }
            if (tag == PacketTags.LITERAL_DATA) {
                var literal = new PGPLiteralData(in);
                byte[] data = literal.getInputStream().readAllBytes();
                boolean text = literal.getFormat() == PGPLiteralData.TEXT || literal.getFormat() == PGPLiteralData.UTF8;
                return text ? new String(data, ISO_8859_1).replace("\r\n", "\n").getBytes(ISO_8859_1) : data;
            }
            if (tag != PacketTags.ONE_PASS_SIGNATURE && tag != PacketTags.SIGNATURE && tag != PacketTags.MARKER) {
                break;
            }
            in.readPacket();
        }
        throw damaged();
    }

    private ByteArrayInputStream content() {
        return new ByteArrayInputStream(bytes, contentStart, bytes.length - contentStart);
    }

    private static PGPEncryptedDataList encrypted(InputStream packets) throws IOException, PGPException {
        var list = new PGPEncryptedDataList(new BCPGInputStream(packets));
        int chunkExponent = switch (list.getEncryptedData()) {
            case SymmetricEncIntegrityPacket packet -> packet.getChunkSize();
            case AEADEncDataPacket packet -> packet.getChunkSize();
            default -> 0;
        };
        if (chunkExponent < 0 || chunkExponent > LARGEST_CHUNK_EXPONENT) {
            throw new IOException("the chunks are too large");
        }
        return list;
    }

    ProblemException damaged() {
        return new ProblemException(Reason.VAULT_TAMPERED, origin + " is damaged", "restore the file from Git");
    }
}
