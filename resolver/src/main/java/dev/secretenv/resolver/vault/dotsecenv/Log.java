package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.Limits;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A vault's entries, in the order of their lines. */
final class Log {
    final String origin;
    private final List<Entry> entries = new ArrayList<>();
    private final Set<Entry> members = new TreeSet<>(Entry::compare);
    private final Map<String, Entry.Identity> identities = new LinkedHashMap<>();
    private final Map<String, Entry.Secret> secrets = new LinkedHashMap<>();
    private final Map<String, List<Entry.Value>> values = new HashMap<>();
    private final Map<String, String> namesByFolded = new HashMap<>();
    private Instant newest = Instant.EPOCH;

    Log(String origin) {
        this.origin = origin;
    }

    /** An identity takes the place of any with its label. */
    void add(Entry entry) {
        switch (entry) {
            case Entry.Identity identity -> {
                removeIdentity(identity.label());
                identities.put(identity.label(), identity);
                Limits.checkRecipients(origin, identities.size());
            }
            case Entry.Secret secret -> {
                secrets.put(secret.name(), secret);
                namesByFolded.putIfAbsent(Names.folded(secret.name()), secret.name());
            }
            case Entry.Value value ->
                values.computeIfAbsent(value.name(), _ -> new ArrayList<>()).add(value);
        }
        if (members.add(entry)) {
            entries.add(entry);
        }
        newest = Collections.max(List.of(newest, entry.stamp().time()));
    }

    void removeIdentity(String label) {
        Entry.Identity old = identities.remove(label);
        if (old != null) {
            entries.remove(old);
            members.remove(old);
        }
    }

    List<Entry> entries() {
        return Collections.unmodifiableList(entries);
    }

    boolean has(Entry entry) {
        return members.contains(entry);
    }

    Map<String, Entry.Identity> identities() {
        return Collections.unmodifiableMap(identities);
    }

    Map<String, Entry.Secret> secrets() {
        return Collections.unmodifiableMap(secrets);
    }

    Instant newest() {
        return newest;
    }

    Optional<String> storedName(String typed) {
        return secrets.containsKey(typed)
                ? Optional.of(typed)
                : Optional.ofNullable(namesByFolded.get(Names.folded(typed)));
    }

    /** Oldest first. */
    List<Entry.Value> history(String name) {
        return Collections.unmodifiableList(values.getOrDefault(name, List.of()));
    }

    Optional<Entry.Value> last(String name) {
        List<Entry.Value> history = history(name);
        return history.isEmpty() ? Optional.empty() : Optional.of(history.getLast());
    }

    /** The last entry of each name, be it a value or a deletion. */
    Stream<Entry.Value> lastOfEach() {
        return secrets.keySet().stream().flatMap(name -> last(name).stream());
    }

    List<Entry.Value> live() {
        return lastOfEach().filter(value -> !value.deleted()).toList();
    }

    /** The labels that some secret or value, old or present, is for or is signed by. */
    Set<String> labelsInUse() {
        var used = new HashSet<String>();
        for (Entry entry : entries) {
            if (!(entry instanceof Entry.Identity)) {
                used.add(entry.stamp().signedBy());
            }
            if (entry instanceof Entry.Value value) {
                used.addAll(value.readers());
            }
        }
        return used;
    }

    /**
     * The labels of whom the vault is for: the readers of its live values. With none it is for the identities that have
     * had no part in it yet, since the others may have been removed.
     */
    SequencedSet<String> team() {
        SequencedSet<String> team = new LinkedHashSet<>(identities.keySet());
        List<Entry.Value> live = live();
        if (live.isEmpty()) {
            team.removeAll(labelsInUse());
        } else {
            team.retainAll(
                    live.stream().flatMap(value -> value.readers().stream()).collect(Collectors.toSet()));
        }
        return team;
    }
}
