package dev.secretenv.resolver.dotenv;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvParser.Parsed;
import dev.secretenv.resolver.dotenv.EnvParser.Span;
import dev.secretenv.resolver.file.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;

/** A parsed .env file. An edit changes one entry and keeps all else: comments, order, line ends and encoding. */
public final class EnvFile {
    private final String origin;
    private final Text text;
    private final EnvParser parsed;

    private EnvFile(String origin, Text text) {
        this.origin = origin;
        this.text = text;
        this.parsed = EnvParser.parse(origin, text.content());
    }

    /**
     * Parses a whole file, or none of it.
     *
     * @param origin what messages call the file
     * @throws ProblemException naming the line where the faulty entry starts
     */
    public static EnvFile parse(String origin, byte[] content) {
        return new EnvFile(origin, Text.decode(origin, content));
    }

    /** In the order in which names first appear. A repeated name has its last entry. */
    public SequencedMap<String, EnvEntry> entries() {
        var entries = new LinkedHashMap<String, EnvEntry>();
        for (Parsed each : parsed.entries) {
            entries.put(each.entry().name(), each.entry());
        }
        return entries;
    }

    public List<Warning> warnings() {
        var warnings = new ArrayList<Warning>();
        for (Parsed each : parsed.entries) {
            for (Doubt doubt : each.doubts()) {
                warnings.add(
                        doubt.about(origin, each.entry().line(), each.entry().name()));
            }
        }
        return warnings;
    }

    /** The file's content with the name's last entry changed, or with a new entry at the end. */
    public byte[] revealWith(String name, SecretValue value) {
        var edited = new StringBuilder(text.content());
        List<Parsed> existing = entriesOf(name);
        if (existing.isEmpty()) {
            if (!edited.isEmpty() && "\r\n".indexOf(edited.charAt(edited.length() - 1)) < 0) {
                edited.append(text.lineEnd());
            }
            edited.append(withOwnLineEnds(EnvWriter.revealLine(name, value)));
        } else {
            Span span = existing.getLast().value();
            edited.replace(span.start(), span.end(), withOwnLineEnds(EnvWriter.revealSpelling(name, value)));
        }
        return text.encode(edited.toString());
    }

    /** The file's content with no line left that sets or exports the name. */
    public byte[] revealWithout(String name) {
        var spans = new ArrayList<Span>();
        entriesOf(name).forEach(each -> spans.add(each.lines()));
        parsed.exports.stream().filter(each -> each.name().equals(name)).forEach(each -> spans.add(each.lines()));
        spans.sort(Comparator.comparingInt(Span::start).reversed());
        var edited = new StringBuilder(text.content());
        spans.forEach(span -> edited.delete(span.start(), span.end()));
        return text.encode(edited.toString());
    }

    private List<Parsed> entriesOf(String name) {
        return parsed.entries.stream()
                .filter(each -> each.entry().name().equals(name))
                .toList();
    }

    private String withOwnLineEnds(String spelling) {
        return spelling.replace("\n", text.lineEnd());
    }
}
