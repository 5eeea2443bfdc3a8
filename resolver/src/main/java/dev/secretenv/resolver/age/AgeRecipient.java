package dev.secretenv.resolver.age;

import java.util.Optional;

/** Someone to encrypt for. {@code toString} gives the public key in its usual spelling. */
public interface AgeRecipient {
    Stanza wrap(byte[] fileKey);

    /** Reads {@code age1…}, {@code age1pq1…} or an SSH public key; nothing if the text is none of them. */
    static Optional<AgeRecipient> parse(String text) {
        String key = text.strip();
        if (key.startsWith("ssh-")) {
            return SshKeys.recipient(key);
        }
        return key.startsWith(HybridRecipient.PREFIX + "1") ? HybridRecipient.parse(key) : X25519Recipient.parse(key);
    }
}
