package dev.secretenv.resolver.age;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.secretenv.resolver.Randomness;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;

/** Encrypts and decrypts whole age files. A file proves nothing about who wrote it. */
public final class Age {
    static final int FILE_KEY_BYTES = 16;

    private Age() {}

    /** Whether the bytes start as an age file without armor does. */
    public static boolean isBinaryFile(byte[] content) {
        int length = Math.min(content.length, Header.VERSION_LINE.length());
        return new String(content, 0, length, ISO_8859_1).equals(Header.VERSION_LINE);
    }

    public static byte[] encrypt(byte[] plaintext, List<? extends AgeRecipient> recipients) {
        byte[] fileKey = Randomness.bytes(FILE_KEY_BYTES);
        List<Stanza> stanzas =
                recipients.stream().map(recipient -> recipient.wrap(fileKey)).toList();
        if (stanzas.isEmpty() || mixesPassphrase(stanzas)) {
            throw new IllegalArgumentException("an age file is for one passphrase, or for one or more keys");
        }
        var out = new ByteArrayOutputStream();
        out.writeBytes(Header.write(stanzas, fileKey));
        Payload.encrypt(fileKey, plaintext, out);
        return out.toByteArray();
    }

    /** The plaintext, once all of it has proved authentic. */
    public static byte[] decrypt(byte[] file, List<? extends AgeIdentity> identities) throws AgeException {
        var out = new ByteArrayOutputStream();
        decrypt(file, identities, out);
        return out.toByteArray();
    }

    static void decrypt(byte[] file, List<? extends AgeIdentity> identities, ByteArrayOutputStream out)
            throws AgeException {
        var header = new Header(file);
        if (mixesPassphrase(header.stanzas())) {
            throw new AgeException(AgeException.Kind.HEADER, "it has a passphrase beside other recipients");
        }
        byte[] fileKey = fileKey(header, identities);
        header.verify(fileKey);
        Payload.decrypt(fileKey, file, header.length(), out);
    }

    private static byte[] fileKey(Header header, List<? extends AgeIdentity> identities) throws AgeException {
        for (AgeIdentity identity : identities) {
            for (Stanza stanza : header.stanzas()) {
                Optional<byte[]> fileKey = identity.unwrap(stanza);
                if (fileKey.isPresent()) {
                    return fileKey.get();
                }
            }
        }
        throw new AgeException(AgeException.Kind.NO_MATCH, "it is not encrypted for this key");
    }

    /** People take a passphrase to vouch for the writer, which fails if another recipient can rewrite the file. */
    static boolean mixesPassphrase(List<Stanza> stanzas) {
        return stanzas.size() > 1 && stanzas.stream().anyMatch(s -> s.type().equals(Passphrase.TYPE));
    }
}
