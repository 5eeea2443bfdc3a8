package dev.secretenv.e2e.cluster;

import dev.secretenv.e2e.host.SetupException;
import java.util.Arrays;
import java.util.Locale;

/** The kinds of test cluster, best first. */
public enum Tier {
    K3S("k3s in Docker", "Linux and a Docker engine that answers"),
    NODE("a real node in its own namespaces", "Linux, and root with the right to make namespaces and cgroups"),
    API("etcd and the API server alone, so pods do not run", "nothing");

    private final String description;
    private final String needs;

    Tier(String description, String needs) {
        this.description = description;
        this.needs = needs;
    }

    static Tier parse(String word) {
        return Arrays.stream(values())
                .filter(tier -> tier.word().equals(word))
                .findFirst()
                .orElseThrow(() -> new SetupException(
                        "CLUSTER=" + word + " names no kind of cluster; use k3s, node or api, or leave it unset"));
    }

    /** As the variable CLUSTER spells it. */
    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    String needs() {
        return needs;
    }

    @Override
    public String toString() {
        return word() + " (" + description + ")";
    }
}
