package dev.secretenv.resolver.vault.sops;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lays a tree out as SOPS does. A general emitter indents lists differently, which would change every line of them. */
final class YamlWriter {
    private static final Pattern METADATA_INDENT = Pattern.compile("(?m)^sops: *\n( {2,9})\\S");

    /** Text to a YAML 1.2 reader, which a YAML 1.1 reader would take for a boolean or a number. */
    private static final Pattern AMBIGUOUS = Pattern.compile("(?i)y|n|yes|no|on|off|[-+]?[0-9][0-9_]*+(:[0-9._:]++)");

    private final int step;
    private final StringBuilder out = new StringBuilder();

    private YamlWriter(int step) {
        this.step = step;
    }

    static String indentOf(String text) {
        Matcher indent = METADATA_INDENT.matcher(text);
        return indent.find() ? indent.group(1) : Container.YAML.defaultIndent();
    }

    static String write(Document document) {
        var writer = new YamlWriter(document.indent().length());
        String separator = "";
        for (Branch root : document.roots()) {
            Branch whole = Branch.map();
            whole.items.addAll(root.items);
            whole.add(Document.METADATA_KEY, document.metadata()).commentsAbove.addAll(root.commentsBelow);
            writer.out.append(separator);
            writer.branch(whole, 0);
            separator = "---\n";
        }
        return writer.out.toString();
    }

    private void branch(Branch branch, int column) {
        for (Item item : branch.items) {
            comments(item.commentsAbove, column);
            startLine(column).append(branch.isList ? "-" : scalar(item.key) + ":");
            String beside = item.commentBeside == null ? "" : " #" + item.commentBeside;
            int inner = branch.isList ? column + 2 : step * (column / step + 1);
            switch (item.value) {
                case Leaf leaf -> leaf(leaf, beside, inner);
                case Branch empty
                when empty.items.isEmpty() -> {
                    out.append(empty.isList ? " []" : " {}").append(beside).append('\n');
                    comments(empty.commentsBelow, inner);
                }
                case Branch nested -> {
                    out.append(branch.isList && beside.isEmpty() ? " " : beside + "\n");
                    branch(nested, inner);
                }
            }
        }
        comments(branch.commentsBelow, column);
    }

    private void leaf(Leaf leaf, String beside, int column) {
        String text = leaf.text();
        if (leaf.spelling() == null && fitsLiteralBlock(text)) {
            out.append(text.endsWith("\n") ? " |" : " |-").append(beside).append('\n');
            text.lines()
                    .forEach(line -> (line.isEmpty() ? out : startLine(column))
                            .append(line)
                            .append('\n'));
            return;
        }
        String spelling =
                leaf.spelling() != null ? leaf.spelling() : leaf.type() == Leaf.Type.NULL ? "null" : scalar(text);
        out.append(' ').append(spelling).append(beside).append('\n');
    }

    private void comments(List<String> comments, int column) {
        comments.forEach(
                comment -> startLine(column).append('#').append(comment).append('\n'));
    }

    /** After a list element's dash, the line is already at the column. */
    private StringBuilder startLine(int column) {
        return out.isEmpty() || out.charAt(out.length() - 1) == '\n' ? out.repeat(' ', column) : out;
    }

    private static boolean fitsLiteralBlock(String text) {
        return text.indexOf('\n') > 0
                && !Character.isWhitespace(text.charAt(0))
                && !text.endsWith("\n\n")
                && !text.endsWith(" ")
                && !text.contains(" \n")
                && text.chars().allMatch(c -> c == '\n' || isPrintable(c));
    }

    private static String scalar(String text) {
        if (!text.chars().allMatch(YamlWriter::isPrintable)
                || YamlScalars.resolve(text).type() != Leaf.Type.STR
                || AMBIGUOUS.matcher(text).matches()) {
            return doubleQuoted(text);
        }
        boolean startsLikeSyntax = " #,[]{}&*!|>'\"%@`".indexOf(text.charAt(0)) >= 0
                || ("-?:".indexOf(text.charAt(0)) >= 0 && (text.length() == 1 || text.charAt(1) == ' '))
                || text.startsWith("---")
                || text.startsWith("...");
        boolean holdsSyntax = text.contains(": ") || text.contains(" #") || text.endsWith(":") || text.endsWith(" ");
        return startsLikeSyntax || holdsSyntax ? "'" + text.replace("'", "''") + "'" : text;
    }

    private static String doubleQuoted(String text) {
        var quoted = new StringBuilder("\"");
        text.codePoints().forEach(c -> {
            int escape = "\"\\\n\r\t".indexOf(c);
            if (escape >= 0) {
                quoted.append('\\').append("\"\\nrt".charAt(escape));
            } else if (isPrintable(c)) {
                quoted.appendCodePoint(c);
            } else {
                quoted.append((c > 0xFFFF ? "\\U%08X" : "\\u%04X").formatted(c));
            }
        });
        return quoted.append('"').toString();
    }

    private static boolean isPrintable(int c) {
        return (c >= ' ' && c <= '~')
                || (c >= 0xA0 && c < 0xD800 && c != 0x2028 && c != 0x2029)
                || (c >= 0xE000 && c <= 0xFFFD && c != 0xFEFF);
    }
}
