package dev.secretenv.resolver.layer;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.layer.Layer.Entry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** The values that a stack of layers gives: all of them, or none and every problem. */
public final class Resolution {
    private final SequencedMap<String, SecretValue> values = new LinkedHashMap<>();
    private final Map<String, Layer> givers = new HashMap<>();
    private final Map<String, Problem> withheld = new HashMap<>();
    private final List<Warning> warnings = new ArrayList<>();

    private Resolution() {}

    /**
     * Reads each layer and merges them, the later winning.
     *
     * @throws ProblemException with the problems of all the layers
     */
    public static Resolution of(List<Supplier<Layer>> layers) {
        return of(layers, _ -> true);
    }

    /** For layers that may have left out the names that are not wanted. Nothing is said about those. */
    public static Resolution of(List<Supplier<Layer>> layers, Predicate<String> wanted) {
        var resolution = new Resolution();
        Set<Problem> problems = new LinkedHashSet<>();
        SequencedMap<String, Entry> winners = new LinkedHashMap<>();
        boolean hasVault = false;
        for (Supplier<Layer> source : layers) {
            try {
                Layer layer = source.get();
                hasVault |= layer.isVault();
                resolution.stack(layer, winners);
            } catch (ProblemException e) {
                problems.addAll(e.problems());
            }
        }
        Limits.checkEntries("the stack of layers", winners.size());
        winners.keySet().removeIf(wanted.negate());
        for (Map.Entry<String, Entry> winner : winners.entrySet()) {
            switch (winner.getValue()) {
                case Entry.Value(SecretValue value) -> resolution.values.put(winner.getKey(), value);
                case Entry.Inherit inherit -> resolution.nothingToInherit(winner.getKey(), inherit, hasVault);
                case Entry.Unresolvable(Problem problem) -> problems.add(problem);
                case Entry.Withheld(Problem problem, boolean _) -> resolution.withhold(winner.getKey(), problem);
                case Entry.Deleted _ -> {}
            }
        }
        ProblemException.throwIfAny(List.copyOf(problems));
        return resolution;
    }

    private void stack(Layer layer, Map<String, Entry> winners) {
        warnings.addAll(layer.warnings());
        // A .env file cannot spell ns::NAME, so its NS_NAME speaks for that entry.
        Map<String, String> namespaced = new HashMap<>();
        if (layer.kind() == Layer.Kind.DOTENV) {
            winners.keySet().stream()
                    .filter(name -> name.contains("::"))
                    .forEach(name -> namespaced.put(Destination.withoutNamespace(name), name));
        }
        layer.entries().forEach((written, entry) -> {
            String name = namespaced.getOrDefault(written, written);
            Entry lower = winners.get(name);
            if (lower == null || replaces(entry, layer, lower, layerOf(name))) {
                winners.put(name, entry);
                givers.put(name, layer);
            } else if (entry instanceof Entry.Inherit inherit
                    && !inherit.optional()
                    && lower instanceof Entry.Withheld withheld) {
                // Asked for by name, it cannot simply be left out.
                winners.put(name, new Entry.Unresolvable(withheld.problem()));
            }
        });
    }

    /**
     * The later layer wins. Only among dotsecenv's vaults, as in that tool, does a deletion in one hide the name in all, and
     * does a value that was never ours give way to one that is.
     */
    private static boolean replaces(Entry entry, Layer layer, Entry lower, Layer lowerLayer) {
        boolean peers = layer.kind() == Layer.Kind.PER_SECRET_VAULT && lowerLayer.kind() == Layer.Kind.PER_SECRET_VAULT;
        if (lower instanceof Entry.Deleted) {
            return !peers;
        }
        return switch (entry) {
            case Entry.Inherit _ -> lower instanceof Entry.Inherit;
            case Entry.Deleted _ -> peers;
            case Entry.Withheld withheld -> !peers || withheld.revoked();
            case Entry.Value _, Entry.Unresolvable _ -> true;
        };
    }

    private void withhold(String name, Problem problem) {
        withheld.put(name, problem);
        warnings.add(new Warning(problem.cause() + ", so it is left out", problem.mend()));
    }

    private void nothingToInherit(String name, Entry.Inherit inherit, boolean hasVault) {
        if (inherit.optional()) {
            return;
        }
        values.put(name, SecretValue.EMPTY);
        if (hasVault) {
            warnings.add(new Warning(
                    inherit.where() + ": " + Problem.show(name) + " has no value in a lower layer, and stays empty",
                    "store it with `secretenv set`, write \"\" if it is meant to be empty, or add"
                            + " `# secretenv:optional`"));
        }
    }

    /** By name as stored, in the order in which names first appear. */
    public SequencedMap<String, SecretValue> values() {
        return Collections.unmodifiableSequencedMap(values);
    }

    /** Why a name that a vault has is not among {@link #values}. */
    public Optional<Problem> withheld(String name) {
        return Optional.ofNullable(withheld.get(name));
    }

    /** The layer that gave one of {@link #values}. */
    public Layer layerOf(String name) {
        return Objects.requireNonNull(givers.get(name));
    }

    public List<Warning> warnings() {
        return Collections.unmodifiableList(warnings);
    }
}
