package dev.secretenv.resolver.vault;

import java.util.List;

/**
 * The outcome of merging two versions of a vault.
 *
 * @param content a whole, readable vault; where there is a conflict it has our side's value
 * @param conflicts the names that both sides changed, each in its own way
 */
public record Merged(byte[] content, List<String> conflicts) {
    public Merged {
        conflicts = List.copyOf(conflicts);
    }
}
