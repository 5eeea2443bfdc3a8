package dev.secretenv.resolver.age;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.SecretValue;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;

/** An age file whose header is to be kept, so that it can be rewritten for recipients whom it does not name. */
public final class AgeFile {
    private static final int MOST_ATTEMPTS = 20_000;

    /** The file key, with the key that unwrapped it. */
    public record Opened(SecretValue fileKey, AgeRecipient by) {}

    private final byte[] bytes;
    private final Header header;

    public AgeFile(byte[] bytes) throws AgeException {
        this.bytes = bytes;
        this.header = new Header(bytes);
        if (Age.mixesPassphrase(header.stanzas())) {
            throw new AgeException(AgeException.Kind.HEADER, "it has a passphrase beside other recipients");
        }
    }

    public static SecretValue newFileKey() {
        return SecretValue.of(Randomness.bytes(Age.FILE_KEY_BYTES));
    }

    /** The payload gets a new nonce, and so a key of its own, however often the file key is used. */
    public static byte[] write(List<Stanza> stanzas, SecretValue fileKey, byte[] plaintext) {
        var out = new ByteArrayOutputStream();
        out.writeBytes(Header.write(stanzas, fileKey.reveal()));
        Payload.encrypt(fileKey.reveal(), plaintext, out);
        return out.toByteArray();
    }

    /** All that a stanza shows of its recipient: its type, and for an SSH key a short hash. */
    public static String mark(Stanza stanza) {
        boolean tagged = stanza.type().startsWith("ssh-") && !stanza.arguments().isEmpty();
        return tagged ? stanza.type() + " " + stanza.arguments().getFirst() : stanza.type();
    }

    /** A stanza such as any file for that recipient has, which wraps no real key. */
    public static Stanza sample(AgeRecipient recipient) {
        return recipient.wrap(new byte[Age.FILE_KEY_BYTES]);
    }

    /** Whether it is one of the random stanzas that rage adds, which are for nobody. */
    public static boolean isGrease(Stanza stanza) {
        return stanza.type().endsWith("-grease");
    }

    public List<Stanza> stanzas() {
        return List.copyOf(header.stanzas());
    }

    public boolean isUnderPassphrase() {
        return header.stanzas().getFirst().type().equals(Passphrase.TYPE);
    }

    /** Nothing if it is for none of them. */
    public Optional<Opened> open(String origin, List<? extends AgeIdentity> identities) throws AgeException {
        int attempts = 0;
        for (AgeIdentity identity : identities) {
            for (Stanza stanza : header.stanzas()) {
                Optional<byte[]> fileKey = identity.unwrap(stanza);
                if (fileKey.isPresent()) {
                    header.verify(fileKey.get());
                    return Optional.of(new Opened(SecretValue.of(fileKey.get()), identity.recipient()));
                }
                if (++attempts > MOST_ATTEMPTS) {
                    throw Limits.exceeded(origin, "20,000 pairs of a recipient and a key to try");
                }
            }
        }
        return Optional.empty();
    }

    /** The plaintext, once all of it has proved authentic. */
    public byte[] decrypt(SecretValue fileKey) throws AgeException {
        header.verify(fileKey.reveal());
        var out = new ByteArrayOutputStream();
        Payload.decrypt(fileKey.reveal(), bytes, header.length(), out);
        return out.toByteArray();
    }
}
