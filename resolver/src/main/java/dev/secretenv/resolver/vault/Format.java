package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.keys.Recipient;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One tool's way of storing secrets. {@link Vaults} lists them all. */
public interface Format {
    /** What an environment adds to a file's name: nothing for the default one. */
    static String dotted(String environment) {
        return environment.isEmpty() ? "" : "." + environment;
    }

    /** As {@code convert --to} spells it. */
    String name();

    /** The kinds of public key that it can be encrypted for. */
    default Set<Recipient.Kind> recipientKinds() {
        return Set.of();
    }

    default boolean takesAgeKeys() {
        return recipientKinds().contains(Recipient.Kind.AGE);
    }

    /** Whether a vault of this format can be encrypted for that key. */
    default boolean serves(Recipient recipient) {
        return recipientKinds().contains(recipient.kind());
    }

    /** The usual path of an environment's vault within a project. The default environment is empty. */
    String usualName(String environment);

    /**
     * Nothing unless the content bears this format's marks. Every plain .env file is offered to every format, so the
     * answer no must be cheap.
     *
     * @throws ProblemException if it bears the marks and is broken
     */
    Optional<Vault> recognise(Content content);

    /**
     * A new, empty vault, which exists once it is saved. It is for those of the recipients that the format can serve,
     * of whom the first is the user. A format with no recipients uses the key at hand, or makes one.
     */
    OpenVault create(String origin, List<Recipient> recipients, Access access);
}
