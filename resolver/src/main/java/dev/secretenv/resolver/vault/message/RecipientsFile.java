package dev.secretenv.resolver.vault.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.age.AgeRecipient;
import dev.secretenv.resolver.file.Text;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Neighbours;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The file beside a vault that {@code age -R} reads: a key on each line, under a comment with its owner's name. */
final class RecipientsFile {
    private RecipientsFile() {}

    static String name(Neighbours neighbours) {
        return neighbours.ownName() + ".recipients";
    }

    /** The keys with their owners' names, which may be empty. A line that we cannot encrypt for is passed over. */
    static Map<Recipient, String> read(Neighbours neighbours) {
        String name = name(neighbours);
        var people = new LinkedHashMap<Recipient, String>();
        String person = "";
        for (String line : lines(name, neighbours.read(name).orElse(new byte[0]))) {
            Optional<Recipient> key = key(line);
            if (key.isPresent()) {
                people.putIfAbsent(key.get(), person);
                Limits.checkRecipients(name, people.size());
            }
            person = isComment(line) ? line.strip().substring(1).strip() : "";
        }
        return people;
    }

    /** Without the keys that are not to stay, and their names. */
    static byte[] retaining(String origin, byte[] content, Predicate<Recipient> stays) {
        List<String> lines = lines(origin, content);
        var kept = new ArrayList<String>();
        for (int i = 0; i < lines.size(); i++) {
            if (key(lines.get(i)).filter(stays.negate()).isEmpty()) {
                kept.add(lines.get(i));
            } else if (i > 0 && isComment(lines.get(i - 1))) {
                kept.removeLast();
            }
        }
        return kept.size() == lines.size() ? content : join(origin, content, kept);
    }

    /** With each of the keys. One that is there gets the name if it has none. */
    static byte[] including(String origin, byte[] content, Map<Recipient, String> people) {
        var missing = new LinkedHashMap<>(people);
        List<String> before = lines(origin, content);
        var lines = new ArrayList<String>();
        for (String line : before) {
            String person = key(line).map(missing::remove).orElse("");
            if (!person.isEmpty() && !endsWithComment(lines)) {
                lines.add("# " + Problem.printable(person));
            }
            lines.add(line);
        }
        missing.forEach((recipient, person) -> {
            if (!person.isEmpty()) {
                lines.add("# " + Problem.printable(person));
            } else if (endsWithComment(lines)) {
                lines.add("");
            }
            lines.add(recipient.id());
        });
        return lines.equals(before) ? content : join(origin, content, lines);
    }

    private static List<String> lines(String origin, byte[] content) {
        return Text.decode(origin, content).normalized().lines().toList();
    }

    private static byte[] join(String origin, byte[] old, List<String> lines) {
        String end = Text.decode(origin, old).lineEnd();
        return lines.stream()
                .map(line -> line + end)
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }

    private static Optional<Recipient> key(String line) {
        return line.isBlank() || isComment(line)
                ? Optional.empty()
                : AgeRecipient.parse(line).map(Recipient::of);
    }

    private static boolean endsWithComment(List<String> lines) {
        return !lines.isEmpty() && isComment(lines.getLast());
    }

    private static boolean isComment(String line) {
        return line.stripLeading().startsWith("#");
    }
}
