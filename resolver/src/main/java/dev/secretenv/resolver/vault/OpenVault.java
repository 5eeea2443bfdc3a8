package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.Recipient;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;

/**
 * A decrypted vault, and the edits made to it in memory. An edit that the format cannot hold throws a {@link
 * ProblemException}, after which the object must be dropped.
 */
public interface OpenVault {
    /** By name as stored, nested keys joined with a dot, in the file's order. */
    SequencedMap<String, SecretValue> values();

    List<Warning> warnings();

    /** Adds or replaces. A value that is already there keeps its ciphertext. */
    void set(Map<String, SecretValue> values);

    /** Removes a name that {@link #values} has. */
    void unset(String name);

    /** Lets one more key open the vault; nothing happens if it already can. */
    void addRecipient(Recipient recipient);

    /** The file's new content, which has been read back and gave {@link #values}. With no edit it is the old content. */
    byte[] save();
}
