package dev.secretenv.resolver.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import java.nio.file.Path;
import java.util.List;

/** Adds lines to Git's own files. Git takes them as bytes, in any code page, so they are extended as bytes. */
public final class GitIgnore {
    public static final String FILE = ".gitignore";

    private GitIgnore() {}

    /** Whether any of the patterns was missing from the directory's file. */
    public static boolean add(Path directory, List<String> patterns) {
        return addLines(directory.resolve(FILE), patterns);
    }

    /** For any file of Git's that holds one rule on each line. */
    public static boolean addLines(Path file, List<String> lines) {
        String origin = String.valueOf(file.getFileName());
        return AtomicFile.put(origin, file, AtomicFile.Access.EVERYONE, content -> with(origin, lines, content));
    }

    private static byte[] with(String origin, List<String> wanted, byte[] content) {
        String text = new String(content, ISO_8859_1);
        if (text.indexOf('\0') >= 0) {
            throw new ProblemException(
                    Reason.UNREADABLE_TEXT,
                    origin + " is saved as UTF-16, which Git cannot read, so it has no effect",
                    "save it as UTF-8");
        }
        String lineEnd = text.contains("\r\n") ? "\r\n" : "\n";
        List<String> present = new String(content, UTF_8)
                .replace("\uFEFF", "")
                .lines()
                .map(String::stripTrailing)
                .toList();
        var extended = new StringBuilder(text);
        for (String line : wanted) {
            if (!present.contains(line)) {
                boolean unfinished = !extended.isEmpty() && extended.charAt(extended.length() - 1) != '\n';
                extended.append(unfinished ? lineEnd : "")
                        .append(new String(line.getBytes(UTF_8), ISO_8859_1))
                        .append(lineEnd);
            }
        }
        return extended.toString().getBytes(ISO_8859_1);
    }
}
