package dev.secretenv.cli.command;

import dev.secretenv.resolver.SecretValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** How one name differs between two sets of values. A side that lacks the name is null. */
public record Change(
        String name, @Nullable SecretValue before, @Nullable SecretValue after) {
    /** Sorted by name. */
    public static List<Change> between(Map<String, SecretValue> before, Map<String, SecretValue> after) {
        var names = new TreeSet<>(before.keySet());
        names.addAll(after.keySet());
        var changes = new ArrayList<Change>();
        for (String name : names) {
            if (!Objects.equals(before.get(name), after.get(name))) {
                changes.add(new Change(name, before.get(name), after.get(name)));
            }
        }
        return changes;
    }

    public String kind() {
        return before == null ? "added" : after == null ? "removed" : "changed";
    }
}
