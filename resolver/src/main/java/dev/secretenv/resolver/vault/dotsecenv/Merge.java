package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Merged;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Unites two branches of a log. A name's value and its readers merge apart from each other, so that a new value on one
 * branch and a removal on the other are no conflict. Where neither branch's entry is the outcome, a new one is written.
 */
final class Merge {
    /** What a name must end as: the content of {@code source}, for these labels. */
    private record Outcome(Entry.Value source, Set<String> readers) {
        boolean isSource() {
            return readers.equals(Set.copyOf(source.readers()));
        }
    }

    private final Log base;
    private final Reader ancestor;
    private final Branch ours;
    private final Branch theirs;
    private final Layout layout;
    private final Reader merged;
    private final List<String> conflicts = new ArrayList<>();

    Merge(Log base, DotsecenvVault ours, DotsecenvVault theirs, Access access) {
        var keys = new PgpKeyring(access.keys());
        this.base = base;
        this.ancestor = new Reader(base, access, keys);
        this.ours = new Branch(base, new Reader(ours.log, access, keys));
        this.theirs = new Branch(base, new Reader(theirs.log, access, keys));
        this.merged = new Reader(new Log(ours.origin()), access, keys);
        var spellings = new TreeMap<Entry, String>(Entry::compare);
        spellings.putAll(theirs.layout.spellings());
        spellings.putAll(ours.layout.spellings());
        this.layout =
                new Layout(Math.max(ours.layout.version(), theirs.layout.version()), ours.layout.lineEnd(), spellings);
    }

    /** One side, and whom it has shut out since the base. */
    private static final class Branch {
        final Reader reader;
        final Log log;
        private final Map<String, Set<String>> revoked = new HashMap<>();
        private final Set<String> removed = new HashSet<>();

        Branch(Log base, Reader reader) {
            this.reader = reader;
            this.log = reader.log;
            for (String name : log.secrets().keySet()) {
                var had = new HashSet<String>();
                base.last(name).ifPresent(value -> had.addAll(value.readers()));
                List<Entry.Value> added = log.history(name).stream()
                        .filter(value -> !value.deleted() && !base.has(value))
                        .toList();
                if (!added.isEmpty()) {
                    added.forEach(value -> had.addAll(value.readers()));
                    added.getLast().readers().forEach(had::remove);
                    revoked.put(name, had);
                    removed.addAll(had);
                }
            }
            removed.removeAll(log.team());
            base.team().stream()
                    .filter(label -> !log.identities().containsKey(label))
                    .forEach(removed::add);
        }

        boolean shutsOut(String label, String name) {
            return removed.contains(label)
                    || revoked.getOrDefault(name, Set.of()).contains(label);
        }

        boolean has(Entry entry) {
            return log.has(entry);
        }
    }

    Merged run() {
        for (Branch branch : List.of(ours, theirs)) {
            branch.log.entries().stream()
                    .filter(entry -> !base.has(entry))
                    .forEach(branch.reader.verifier::requireAuthentic);
        }
        Set<String> names = new LinkedHashSet<>(ours.log.secrets().keySet());
        names.addAll(theirs.log.secrets().keySet());
        var entries = new ArrayList<Entry>();
        var rewrites = new ArrayList<Outcome>();
        for (String name : names) {
            outcome(name).ifPresent(outcome -> {
                Branch origin = branchOf(outcome.source());
                if (!base.has(outcome.source())) {
                    origin.reader.verifier.requireTrusted(outcome.source());
                }
                List<Entry.Value> history = history(name, outcome);
                entries.add(Objects.requireNonNull((ours.log.secrets().containsKey(name) ? ours : theirs)
                        .log
                        .secrets()
                        .get(name)));
                entries.addAll(history);
                if (!outcome.isSource()
                        || history.isEmpty()
                        || !history.getLast().equals(outcome.source())) {
                    rewrites.add(outcome);
                }
            });
        }
        entries.addAll(0, identities(entries, rewrites));
        entries.sort(Comparator.comparing(entry -> entry.stamp().time()));
        entries.forEach(merged.log::add);
        // Each identity comes from one branch, and must also bear out what the other signed with it.
        merged.log.lastOfEach().filter(value -> !base.has(value)).forEach(merged.verifier::requireAuthentic);
        return new Merged(rewrites.isEmpty() ? readBack(layout.write(merged.log)) : rewrite(rewrites), conflicts);
    }

    private byte[] readBack(byte[] content) {
        Layout.read(new Content(merged.log.origin, content), new Log(merged.log.origin));
        return content;
    }

    private byte[] rewrite(List<Outcome> outcomes) {
        List<String> beyondUs = outcomes.stream()
                .filter(each -> !each.source().deleted()
                        && (!canRead(each.source()) || each.readers().isEmpty()))
                .map(each -> Problem.show(each.source().name()))
                .toList();
        if (!beyondUs.isEmpty()) {
            throw new ProblemException(
                    Reason.NO_MATCHING_KEY,
                    "to merge " + merged.log.origin
                            + ", these must be encrypted anew, and you cannot read them or nobody"
                            + " would be left who can: " + String.join(", ", beyondUs),
                    "have one of their readers do the merge, or change who can read them on their branch first");
        }
        Writer writer = Writer.of(merged);
        for (Outcome outcome : outcomes) {
            Entry.Value source = outcome.source();
            if (source.deleted()) {
                writer.deletion(source.name());
            } else {
                writer.value(
                        source.name(),
                        outcome.readers(),
                        branchOf(source).reader.plaintext(source));
            }
        }
        return writer.save(layout);
    }

    /** Nothing if compacting took the name away, as it does after a deletion. */
    private Optional<Outcome> outcome(String name) {
        Optional<Entry.Value> before = base.last(name);
        Optional<Entry.Value> our = ours.log.last(name);
        Optional<Entry.Value> their = theirs.log.last(name);
        if (their.equals(before) || their.equals(our) || (supersedes(ours, their, our) && !our.equals(before))) {
            return our.map(value -> outcome(value, value.readers()));
        }
        if (our.equals(before) || supersedes(theirs, our, their)) {
            return their.map(value -> outcome(value, value.readers()));
        }
        Optional<Entry.Value> source;
        if (sameContent(our, their) || sameContent(their, before)) {
            source = our;
        } else if (sameContent(our, before)) {
            source = their;
        } else {
            conflicts.add(name);
            return our.map(value -> outcome(value, value.readers()));
        }
        return source.map(value -> outcome(
                value,
                Stream.of(our, their)
                        .flatMap(Optional::stream)
                        .filter(_ -> !value.deleted())
                        .flatMap(each -> each.readers().stream())
                        .toList()));
    }

    /** Whether a branch has the other's last entry, and has gone on from it. */
    private static boolean supersedes(Branch branch, Optional<Entry.Value> older, Optional<Entry.Value> newer) {
        return newer.isPresent() && older.filter(branch::has).isPresent();
    }

    private Outcome outcome(Entry.Value source, List<String> readers) {
        Set<String> allowed = new HashSet<>(readers);
        if (!ours.has(source) || !theirs.has(source) || !readers.equals(source.readers())) {
            allowed.removeIf(label -> ours.shutsOut(label, source.name()) || theirs.shutsOut(label, source.name()));
        }
        return new Outcome(source, allowed);
    }

    /** False where we cannot tell. */
    private boolean sameContent(Optional<Entry.Value> first, Optional<Entry.Value> second) {
        List<Entry.Value> live = Stream.of(first, second)
                .flatMap(Optional::stream)
                .filter(value -> !value.deleted())
                .toList();
        return live.isEmpty()
                || (live.size() == 2
                        && live.stream().allMatch(this::canRead)
                        && content(live.getFirst()).equals(content(live.getLast())));
    }

    private boolean canRead(Entry.Value value) {
        return readerOf(value).isForUs(value);
    }

    private SecretValue content(Entry.Value value) {
        return readerOf(value).value(value);
    }

    private Reader readerOf(Entry.Value value) {
        return ours.has(value) || theirs.has(value) ? branchOf(value).reader : ancestor;
    }

    private Branch branchOf(Entry.Value value) {
        return ours.has(value) ? ours : theirs;
    }

    /** A name's entries from both branches, oldest first. */
    private List<Entry.Value> history(String name, Outcome outcome) {
        Entry.Value source = outcome.source();
        List<Entry.Value> all = Stream.concat(
                        ours.log.history(name).stream(),
                        theirs.log.history(name).stream().filter(value -> !ours.has(value)))
                .filter(value -> survives(value) || (value.equals(source) && outcome.isSource()))
                .sorted(Comparator.comparing(value -> value.stamp().time()))
                .toList();
        // If we cannot write the outcome anew, it can only come last by dropping what the other branch wrote later.
        boolean stuck = !source.deleted() && !canRead(source) && all.contains(source);
        return stuck ? all.subList(0, all.indexOf(source) + 1) : all;
    }

    /**
     * An entry that only one branch has stays unless the other compacted it away, or it is for someone whom the other shut
     * out: dotsecenv would hand it to them from the history.
     */
    private boolean survives(Entry.Value value) {
        if (ours.has(value) && theirs.has(value)) {
            return true;
        }
        Branch other = ours.has(value) ? theirs : ours;
        return !base.has(value) && value.readers().stream().noneMatch(label -> other.shutsOut(label, value.name()));
    }

    /** The newer entry of each identity. One that a branch removed stays only as far as other entries need it. */
    private List<Entry.Identity> identities(List<Entry> entries, List<Outcome> rewrites) {
        Map<String, Entry.Identity> all = new LinkedHashMap<>(ours.log.identities());
        theirs.log
                .identities()
                .forEach((label, identity) -> all.merge(
                        label,
                        identity,
                        (a, b) -> b.stamp().time().isAfter(a.stamp().time()) ? b : a));
        var needed = new HashSet<String>();
        all.keySet().stream()
                .filter(label -> !ours.removed.contains(label) && !theirs.removed.contains(label))
                .forEach(needed::add);
        rewrites.forEach(outcome -> needed.addAll(outcome.readers()));
        for (Entry entry : entries) {
            needed.add(entry.stamp().signedBy());
            if (entry instanceof Entry.Value value) {
                needed.addAll(value.readers());
            }
        }
        List<Entry.Identity> kept;
        do {
            kept = all.values().stream()
                    .filter(each -> needed.contains(each.label()))
                    .toList();
        } while (needed.addAll(
                kept.stream().map(each -> each.stamp().signedBy()).toList()));
        return kept;
    }
}
