package dev.secretenv.resolver.vault.sops;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;

/**
 * Finds a YAML file's comments in the gaps between its scalars, and gives each to the item that SOPS would. The
 * parser's own comment mode rejects some valid files, and does not say whose a comment is.
 */
final class YamlComments {
    /** {@code afterDash}: it stands between a list element's dash and the map that the element is. */
    private record Loose(String text, int column, boolean afterDash) {}

    private final String text;
    private final Deque<Loose> loose = new ArrayDeque<>();
    private @Nullable Item latest;
    private int offset;
    private int codePoints;

    YamlComments(String text) {
        this.text = text;
    }

    /** Collects the comments that stand before the event. */
    void advanceTo(Event event) {
        int from = offset;
        moveTo(event.getStartMark().orElseThrow());
        for (int i = from; i < offset; i++) {
            if (text.charAt(i) == '#' && (i == 0 || Character.isWhitespace(text.charAt(i - 1)))) {
                int end = text.indexOf('\n', i);
                end = end < 0 ? text.length() : end;
                found(i, end);
                i = end;
            }
        }
    }

    /** Passes over a scalar, in which a {@code #} is only text, and gives its spelling. */
    String skip(Event scalar) {
        int from = offset;
        moveTo(scalar.getEndMark().orElseThrow());
        return text.substring(from, offset);
    }

    void begin(Branch parent, Item item) {
        while (!loose.isEmpty() && !(parent.isList && loose.getFirst().afterDash())) {
            item.commentsAbove.add(loose.removeFirst().text());
        }
        latest = item;
    }

    /** Comments after a branch's last item are its own if they are indented at least to {@code column}. */
    void end(List<String> commentsBelow, int column) {
        while (!loose.isEmpty() && loose.getFirst().column() >= column) {
            commentsBelow.add(loose.removeFirst().text());
        }
    }

    private void found(int hash, int end) {
        int lineStart = text.lastIndexOf('\n', hash) + 1;
        String before = text.substring(lineStart, hash);
        String comment = text.substring(hash + 1, end);
        if (before.replace('-', ' ').isBlank() || latest == null || latest.commentBeside != null) {
            loose.add(new Loose(comment, hash - lineStart, before.contains("- ") && !before.contains("--")));
        } else {
            latest.commentBeside = comment;
        }
    }

    /** The parser counts code points, and a string counts chars. */
    private void moveTo(Mark mark) {
        if (mark.getIndex() > codePoints) {
            offset = text.offsetByCodePoints(offset, mark.getIndex() - codePoints);
            codePoints = mark.getIndex();
        }
    }
}
