package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A dotsecenv vault as the user's keys see it. Every edit appends, so earlier values stay for those they were for. */
final class OpenDotsecenv implements OpenVault.Versioned, OpenVault.PerSecret {
    private static final int MOST_NAMES_SHOWN = 20;

    private final Reader reader;
    private final Log log;
    private final Verifier verifier;
    private final Layout layout;
    private final byte[] content;
    private final List<Warning> warnings = new ArrayList<>();

    /** Null until something changes. */
    private @Nullable Writer writer;

    OpenDotsecenv(Reader reader, Layout layout, byte[] content) {
        this.reader = reader;
        this.log = reader.log;
        this.verifier = reader.verifier;
        this.layout = layout;
        this.content = content;
    }

    static OpenVault create(String origin, List<Recipient> recipients, Access access) {
        var keys = new PgpKeyring(access.keys());
        List<String> team = keys.teamOf(origin, recipients);
        var vault = new OpenDotsecenv(new Reader(new Log(origin), access, keys), Layout.NEW, new byte[0]);
        var writer = new Writer(vault.reader, team.getFirst());
        team.forEach(writer::enrol);
        vault.writer = writer;
        return vault;
    }

    private Writer writer() {
        if (writer == null) {
            if (log.newest().isAfter(Instant.now().plus(Duration.ofHours(1)))) {
                warnings.add(new Warning(
                        log.origin + " has an entry from the future, so new ones are dated after it",
                        "check your clock, and that of its last writer"));
            }
            writer = Writer.of(reader);
        }
        return writer;
    }

    @Override
    public SequencedSet<String> names() {
        return reader.readable().stream().map(Entry.Value::name).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    @Override
    public SequencedMap<String, SecretValue> values(Predicate<String> wanted) {
        SequencedMap<String, SecretValue> values = new LinkedHashMap<>();
        var problems = new LinkedHashSet<Problem>();
        int failures = 0;
        for (Entry.Value last :
                log.lastOfEach().filter(each -> wanted.test(each.name())).toList()) {
            try {
                if (reader.isForUs(last)) {
                    values.put(last.name(), reader.value(last));
                } else if (last.deleted()) {
                    verifier.requireTrusted(last);
                } else {
                    // A forged entry must not be able to make a name vanish.
                    reader.withheld(last);
                }
            } catch (ProblemException e) {
                problems.addAll(e.problems());
                // Any other failure would come again for each name, with a prompt or a wait each time.
                if (e.reason() != Reason.VAULT_TAMPERED || ++failures == MOST_NAMES_SHOWN) {
                    break;
                }
            }
        }
        ProblemException.throwIfAny(List.copyOf(problems));
        return values;
    }

    @Override
    public List<Warning> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public List<Version> history() {
        log.entries().forEach(verifier::requireAuthentic);
        return log.secrets().keySet().stream()
                .flatMap(name -> log.history(name).stream())
                .sorted(Comparator.comparing(value -> value.stamp().time()))
                .map(value -> new Version(
                        value.name(),
                        value.stamp().time(),
                        verifier.fingerprint(value.stamp().signedBy()),
                        value.deleted(),
                        reader.isForUs(value) && verifier.isByTrustedWriter(value)
                                ? Optional.of(reader.value(value))
                                : Optional.empty()))
                .toList();
    }

    @Override
    public Set<String> deleted() {
        List<Entry.Value> deletions =
                log.lastOfEach().filter(Entry.Value::deleted).toList();
        deletions.forEach(verifier::requireTrusted);
        return deletions.stream().map(Entry.Value::name).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    @Override
    public Map<String, Withheld> withheld() {
        var withheld = new LinkedHashMap<String, Withheld>();
        log.live().stream()
                .filter(value -> !reader.isForUs(value))
                .forEach(value -> withheld.put(value.name(), reader.withheld(value)));
        return withheld;
    }

    @Override
    public Set<Recipient> readers(String name) {
        Entry.Value value = live(name);
        verifier.requireAuthentic(value);
        return verifier.fingerprints(value.readers()).stream()
                .map(PgpKeyring::recipient)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private Entry.Value live(String name) {
        return log.storedName(name)
                .flatMap(log::last)
                .filter(value -> !value.deleted())
                .orElseThrow(() -> new ProblemException(
                        Reason.NAME_NOT_FOUND, log.origin + " has no " + Problem.show(name), "see `secretenv list`"));
    }

    /** As in dotsecenv, only a value's readers may change it. */
    private Entry.Value ours(String name) {
        Entry.Value value = live(name);
        if (!reader.isForUs(value)) {
            throw new ProblemException(List.of(reader.withheld(value).problem()));
        }
        verifier.requireTrusted(value);
        return value;
    }

    @Override
    public void set(Map<String, SecretValue> values) {
        ProblemException.throwIfAny(values.entrySet().stream()
                .flatMap(each -> fault(each.getKey(), each.getValue()).stream())
                .toList());
        Layout.checkRoom(log.origin, values.keySet());
        Set<String> newcomers = new LinkedHashSet<>(values.keySet());
        log.live().forEach(value -> newcomers.remove(value.name()));
        Set<String> defaultReaders = newcomers.isEmpty() ? Set.of() : readersOfNew(newcomers);
        values.forEach((name, given) -> {
            SecretValue value = given.isNull() ? SecretValue.EMPTY : given;
            if (newcomers.contains(name)) {
                writer().value(name, defaultReaders, value);
            } else if (!reader.value(ours(name)).equals(value)) {
                writer().value(name, ours(name).readers(), value);
            }
        });
    }

    private Optional<Problem> fault(String name, SecretValue value) {
        Optional<String> stored = log.storedName(name);
        if (stored.isPresent() && !stored.get().equals(name)) {
            return Optional.of(new Problem(
                    Reason.INVALID_NAME,
                    log.origin + " is a dotsecenv vault, which takes " + Problem.show(name) + " for another name",
                    "spell it " + Problem.show(stored.get())));
        }
        byte[] bytes = value.reveal();
        if (bytes.length > 0 && bytes[bytes.length - 1] == '\n') {
            return Optional.of(new Problem(
                    Reason.INVALID_VALUE,
                    "the value of " + Problem.show(name) + " ends with a line end, which dotsecenv would drop",
                    "leave it off, or change the format of " + log.origin + " with `secretenv convert --to sops`"));
        }
        return stored.isPresent() ? Optional.empty() : Names.fault(log.origin, name);
    }

    /**
     * A new name is for us, and for those who can read all that we can. Someone who was given only some values gets no
     * more, and neither does a stranger who adds their own identity and values to the file.
     */
    private Set<String> readersOfNew(Set<String> names) {
        String us = writer().label();
        Set<String> readers = new HashSet<>(log.team());
        for (Entry.Value value : reader.readable()) {
            verifier.requireTrusted(value);
            readers.retainAll(new HashSet<>(value.readers()));
        }
        Set<String> others = log.team();
        if (log.live().isEmpty()) {
            readers.removeIf(label -> !verifier.isByTrustedWriter(verifier.identity(label)));
            others.addAll(log.identities().keySet());
        } else if (reader.readable().isEmpty()) {
            readers.clear();
        }
        readers.add(us);
        others.removeAll(readers);
        if (!others.isEmpty()) {
            warnings.add(new Warning(
                    listed(names) + " in " + log.origin + " will not be readable by " + listed(others),
                    "if that is wrong, let them in with `secretenv team add`"));
        }
        return readers;
    }

    @Override
    public void unset(String name) {
        String stored = ours(name).name();
        writer().deletion(stored);
    }

    @Override
    public void rename(String from, String to) {
        Entry.Value value = ours(from);
        // The new name may be taken by a value that we cannot read.
        Set<String> taken = log.live().stream().map(Entry.Value::name).collect(Collectors.toSet());
        OpenVault.checkRename(taken, value.name(), to);
        ProblemException.throwIfAny(fault(to, SecretValue.EMPTY).stream().toList());
        writer().value(to, value.readers(), reader.plaintext(value));
        writer().deletion(value.name());
    }

    @Override
    public void addRecipient(Recipient recipient, String person) {
        if (!log.live().isEmpty()) {
            share(recipient, person, names());
            List<String> beyondUs = log.live().stream()
                    .filter(value -> !verifier.fingerprints(value.readers()).contains(recipient.id()))
                    .filter(value -> !reader.isForUs(value))
                    .map(Entry.Value::name)
                    .toList();
            if (!beyondUs.isEmpty()) {
                warnings.add(new Warning(
                        "you cannot read " + listed(beyondUs) + " in " + log.origin + ", and so cannot share it",
                        "have one of its readers run `secretenv team add` too"));
            }
            return;
        }
        String label = labelOf(recipient);
        if (log.labelsInUse().contains(label) && !reader.isOurs(label)) {
            throw new ProblemException(
                    Reason.UNSUPPORTED,
                    log.origin + " has no value, and only a value can record that " + recipient.id() + " is back",
                    "set a value first");
        }
        if (!log.identities().containsKey(label)) {
            writer().enrol(label);
        }
    }

    @Override
    public void share(Recipient recipient, String person, Set<String> names) {
        String label = labelOf(recipient);
        for (String name : names) {
            Entry.Value value = ours(name);
            if (!verifier.fingerprints(value.readers()).contains(recipient.id())
                    && !value.readers().contains(label)) {
                var readers = new ArrayList<>(value.readers());
                readers.add(label);
                writer().value(value.name(), readers, reader.plaintext(value));
            }
        }
    }

    private String labelOf(Recipient recipient) {
        String label = verifier.label(recipient.id());
        return recipient.kind() == Recipient.Kind.PGP && log.identities().containsKey(label)
                ? label
                : verifier.label(reader.keys.require(recipient).fingerprint());
    }

    @Override
    public void removeRecipients(Set<Recipient> recipients) {
        Predicate<String> leaves = label -> recipients.contains(PgpKeyring.recipient(verifier.fingerprint(label)));
        List<Entry.Value> theirs = log.live().stream()
                .filter(value -> value.readers().stream().anyMatch(leaves))
                .toList();
        refuse(
                theirs.stream().filter(value -> !reader.isForUs(value)),
                Reason.NO_MATCHING_KEY,
                "they can read values of " + log.origin + " that you cannot, and so cannot take from them: ",
                "have someone who can read those remove them, or share those with you first");
        refuse(
                theirs.stream().filter(value -> value.readers().stream().allMatch(leaves)),
                Reason.INVALID_KEY,
                "nobody would be left who can read these values of " + log.origin + ": ",
                "share them with someone else first, or unset them");
        for (Entry.Value value : theirs) {
            List<String> staying =
                    value.readers().stream().filter(leaves.negate()).toList();
            writer().value(value.name(), staying, reader.plaintext(value));
        }
        dropUnusedIdentities(leaves);
    }

    /** An identity that no value has listed would count as a reader of the first one. */
    private void dropUnusedIdentities(Predicate<String> leaves) {
        Set<String> unused =
                log.identities().keySet().stream().filter(leaves).collect(Collectors.toCollection(HashSet::new));
        unused.removeAll(log.labelsInUse());
        if (unused.isEmpty()) {
            return;
        }
        if (unused.contains(writer().label())) {
            throw new ProblemException(
                    Reason.UNSUPPORTED,
                    "you cannot remove yourself from " + log.origin + " while it has no value for you",
                    "have someone else remove you");
        }
        for (Entry.Identity identity : List.copyOf(log.identities().values())) {
            if (!unused.contains(identity.label())
                    && unused.contains(identity.stamp().signedBy())) {
                writer().vouchFor(identity.label());
            }
        }
        unused.forEach(log::removeIdentity);
    }

    private static void refuse(Stream<Entry.Value> values, Reason reason, String cause, String mend) {
        List<String> names = values.map(Entry.Value::name).toList();
        if (!names.isEmpty()) {
            throw new ProblemException(reason, cause + listed(names), mend);
        }
    }

    private static String listed(Collection<String> names) {
        return names.stream().limit(MOST_NAMES_SHOWN).map(Problem::show).collect(Collectors.joining(", "))
                + (names.size() > MOST_NAMES_SHOWN ? " and " + (names.size() - MOST_NAMES_SHOWN) + " more" : "");
    }

    @Override
    public byte[] save() {
        return writer == null ? content : writer.save(layout);
    }
}
