package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.Limits;

/**
 * Stops a parser early on a file, or an alias bomb, that is far past the limit on entries. The exact count is taken on
 * the finished tree, where maps, lists and metadata can be left out of it.
 */
final class NodeBudget {
    private static final int NODES_PER_ENTRY = 3;

    private final String origin;
    private int nodes;

    NodeBudget(String origin) {
        this.origin = origin;
    }

    void spend() {
        Limits.checkEntries(origin, ++nodes / NODES_PER_ENTRY);
    }
}
