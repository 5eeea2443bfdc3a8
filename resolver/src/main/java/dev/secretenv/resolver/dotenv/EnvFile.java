package dev.secretenv.resolver.dotenv;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvParser.Parsed;
import dev.secretenv.resolver.dotenv.EnvParser.Span;
import dev.secretenv.resolver.file.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.Set;
import java.util.TreeMap;

/** A parsed .env file. An edit changes one entry and keeps all else: comments, order, line ends and encoding. */
public final class EnvFile {
    private final String origin;
    private final Text text;
    private final String lineEnd;
    private final EnvParser parsed;

    private EnvFile(String origin, Text text) {
        this.origin = origin;
        this.text = text;
        this.lineEnd = text.lineEnd();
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
        return revealEdited(Map.of(name, value), Set.of());
    }

    /** The file's content with no line left that sets or exports the name. */
    public byte[] revealWithout(String name) {
        return revealEdited(Map.of(), Set.of(name));
    }

    /** Any number of both edits, in one pass. No name may be in both. */
    public byte[] revealEdited(Map<String, SecretValue> set, Set<String> removed) {
        var spellings = new LinkedHashMap<String, String>();
        set.forEach((name, value) -> spellings.put(EnvWriter.checkedName(name), EnvWriter.revealSpelling(name, value)));
        return edited(spellings, removed, false);
    }

    /** The names whose last entry is in single quotes, in which no tool expands anything. */
    public Set<String> singleQuotedNames() {
        var names = new HashSet<String>();
        for (Parsed each : parsed.entries) {
            if (text.content().startsWith("'", each.value().start())) {
                names.add(each.entry().name());
            } else {
                names.remove(each.entry().name());
            }
        }
        return names;
    }

    /**
     * Many edits in one pass, for a caller that chooses the quotes itself. Every entry of a repeated name is changed, so
     * that no old value stays behind.
     *
     * @param spellings for each name, what follows its {@code =}
     */
    public byte[] revealRespelled(Map<String, String> spellings, Set<String> removed) {
        return edited(spellings, removed, true);
    }

    private byte[] edited(Map<String, String> spellings, Set<String> removed, boolean everyRepeat) {
        var replacements = new TreeMap<Span, String>(Comparator.comparingInt(Span::start));
        var added = new LinkedHashMap<>(spellings);
        for (Parsed each : parsed.entries.reversed()) {
            String spelling = (everyRepeat ? spellings : added).get(each.entry().name());
            if (spelling != null) {
                replacements.put(each.value(), withOwnLineEnds(spelling));
                added.remove(each.entry().name());
            } else if (removed.contains(each.entry().name())) {
                replacements.put(each.lines(), "");
            }
        }
        parsed.exports.stream()
                .filter(each -> removed.contains(each.name()))
                .forEach(each -> replacements.put(each.lines(), ""));
        var edited = new StringBuilder();
        int copied = 0;
        for (Map.Entry<Span, String> each : replacements.entrySet()) {
            edited.append(text.content(), copied, each.getKey().start()).append(each.getValue());
            copied = each.getKey().end();
        }
        edited.append(text.content().substring(copied));
        if (!added.isEmpty() && !edited.isEmpty() && "\r\n".indexOf(edited.charAt(edited.length() - 1)) < 0) {
            edited.append(lineEnd);
        }
        added.forEach((name, spelling) -> edited.append(withOwnLineEnds(name + "=" + spelling + "\n")));
        return text.encode(edited.toString());
    }

    private String withOwnLineEnds(String spelling) {
        return spelling.replace("\n", lineEnd);
    }
}
