package dev.secretenv.resolver.vault;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedMap;

/**
 * Two maps merged name by name against their ancestor.
 *
 * @param merged with our side wherever there is a conflict
 * @param conflicts the names that both sides changed, each in its own way
 */
public record ThreeWay<V>(SequencedMap<String, V> merged, List<String> conflicts) {
    public static <V> ThreeWay<V> of(Map<String, V> base, Map<String, V> ours, Map<String, V> theirs) {
        var merged = new LinkedHashMap<String, V>();
        var conflicts = new ArrayList<String>();
        var names = new LinkedHashSet<>(ours.keySet());
        names.addAll(theirs.keySet());
        for (String name : names) {
            V old = base.get(name);
            V our = ours.get(name);
            V their = theirs.get(name);
            V winner = Objects.equals(our, old) ? their : our;
            if (winner != null) {
                merged.put(name, winner);
            }
            if (!Objects.equals(their, old) && !Objects.equals(their, winner)) {
                conflicts.add(name);
            }
        }
        return new ThreeWay<>(merged, List.copyOf(conflicts));
    }
}
