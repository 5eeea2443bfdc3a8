package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Recipient;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** An encrypted file whose structure has been read. Nothing in it has proved authentic yet. */
public interface Vault {
    /** What messages call the file. */
    String origin();

    Format format();

    Set<Ability> abilities();

    /** Whom the file, and any roster beside it, say that it is encrypted for. Empty if it has one key for everyone. */
    default List<Recipient> recipients(Access access) {
        return List.of();
    }

    /** The people's names, where the format has a place for them. */
    default Map<Recipient, String> people(Access access) {
        return Map.of();
    }

    /** The names of the values, where they can be read with no key. */
    default Optional<List<String>> names() {
        return Optional.empty();
    }

    /** The stored name that a user means by this one, in a format that ignores case. Otherwise the name itself. */
    default String storedName(String typed) {
        return typed;
    }

    /** The environments, if this one file holds several. The default one is empty. */
    default List<String> environments() {
        return List.of();
    }

    /** What anyone who sees the file can read, whether or not it was meant to be so. Never use these as values. */
    default Map<String, SecretValue> exposed() {
        return Map.of();
    }

    /**
     * Finds the key. A vault is opened once.
     *
     * @throws ProblemException with {@link Reason#NO_MATCHING_KEY} if no key at hand opens any of it
     */
    OpenVault open(Access access);

    /**
     * Merges two branches' versions, this one being ours, if the format needs a way of its own. Otherwise they are merged
     * value by value, and {@code base} and {@code theirs} are left unopened.
     */
    default Optional<Merged> merge(Optional<Vault> base, Vault theirs, Access access) {
        return Optional.empty();
    }

    default void require(Ability ability) {
        if (!abilities().contains(ability)) {
            throw new ProblemException(
                    Reason.UNSUPPORTED,
                    origin() + " is in " + format().name() + " format, and " + ability.lack,
                    "change its format with `secretenv convert --to "
                            + (ability == Ability.RECIPIENTS || ability == Ability.ROTATION ? "sops" : "dotsecenv")
                            + "`");
        }
    }
}
