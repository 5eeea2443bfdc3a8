package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.keys.Recipient;
import java.util.List;

/** Whom a new SOPS file is encrypted for, and which of its leaves. */
public final class CreationRule {
    private final List<List<Recipient>> groups;
    private final int threshold;
    private final Selector selector;
    private final boolean macOnlyEncrypted;

    /** {@code settings} is the rule in {@code .sops.yaml}, or an empty map. */
    CreationRule(String origin, List<List<Recipient>> groups, Branch settings) {
        this.groups =
                groups.stream().map(group -> group.stream().distinct().toList()).toList();
        this.selector = Selector.of(settings, why -> invalid(origin, why));
        this.macOnlyEncrypted = settings.text("mac_only_encrypted").equalsIgnoreCase("true");
        Limits.checkRecipients(origin, this.groups.stream().mapToInt(List::size).sum());
        if (groups.isEmpty() || groups.stream().anyMatch(List::isEmpty)) {
            throw invalid(origin, "the rule, or one of its key groups, names no age or pgp recipient");
        }
        this.threshold = Shares.threshold(settings, groups.size(), why -> invalid(origin, why));
    }

    /** Any one of them opens the file, and SOPS's defaults hold. */
    public static CreationRule forAnyOf(List<Recipient> recipients) {
        return new CreationRule("the new vault", List.of(recipients), Branch.map());
    }

    List<List<Recipient>> groups() {
        return groups;
    }

    int threshold() {
        return threshold;
    }

    Selector selector() {
        return selector;
    }

    boolean macOnlyEncrypted() {
        return macOnlyEncrypted;
    }

    static ProblemException invalid(String origin, String why) {
        return new ProblemException(Reason.INVALID_SETTINGS, origin + ": " + why, "mend its creation_rules");
    }
}
