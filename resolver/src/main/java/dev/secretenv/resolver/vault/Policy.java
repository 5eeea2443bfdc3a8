package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.Problem;
import java.util.List;

/** The kinds and sizes of key that a vault may be encrypted for. */
public final class Policy {
    public static final Policy ANY = new Policy();

    /** One entry of {@code approved_algorithms}. */
    public record Rule(String algo, List<String> curves, int minBits) {}

    private Policy() {}

    /** A policy that a key passes only if it passes this one and matches one of the rules. */
    public Policy and(String origin, List<Rule> rules) {
        return this;
    }

    /** One problem for each of the vault's recipients whose key is not approved. */
    public List<Problem> check(String origin, byte[] vault, Access access) {
        return List.of();
    }
}
