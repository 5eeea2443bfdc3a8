package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.Limits;
import java.util.List;

/** SOPS's own dotenv syntax, which is not ours: no quoting, no trimming, and {@code \n} for a line end. */
final class DotenvSyntax {
    static final String METADATA_PREFIX = "sops_";

    private DotenvSyntax() {}

    static Document read(String origin, String text) {
        Branch root = Branch.map();
        var metadata = new FlatMetadata(origin);
        int metadataLines = 0;
        int end = -1;
        for (int number = 1; end < text.length(); number++) {
            int start = end + 1;
            end = text.indexOf('\n', start);
            end = end < 0 ? text.length() : end;
            String line = text.substring(start, end);
            int equals = line.indexOf('=');
            if (line.startsWith("#")) {
                root.commentsBelow.add(line.substring(1));
            } else if (equals >= 0) {
                String name = line.substring(0, equals);
                String value = line.substring(equals + 1).replace("\\n", "\n");
                if (name.startsWith(METADATA_PREFIX)) {
                    metadata.add(number, name.substring(METADATA_PREFIX.length()), withoutTrailingBlanks(value));
                    metadataLines++;
                } else {
                    root.add(name, Leaf.of(value)).commentsAbove.addAll(root.commentsBelow);
                    root.commentsBelow.clear();
                }
            } else if (!line.isBlank()) {
                throw Document.broken(origin + ":" + number + ": the line is not NAME=value or a comment");
            }
            Limits.checkEntries(
                    origin, Math.max(root.items.size(), Math.max(metadataLines, root.commentsBelow.size())));
        }
        return new Document(Container.DOTENV, List.of(root), metadata.tree(), "");
    }

    static String write(Document document) {
        var out = new StringBuilder();
        Branch root = document.roots().getFirst();
        for (Item item : root.items) {
            comments(item.commentsAbove, out);
            entry(item.key, ((Leaf) item.value).text(), out);
        }
        comments(root.commentsBelow, out);
        FlatMetadata.flatten(document.metadata(), (path, value) -> entry(METADATA_PREFIX + path, value, out));
        return out.toString();
    }

    private static String withoutTrailingBlanks(String value) {
        int end = value.length();
        while (end > 0 && (value.charAt(end - 1) == ' ' || value.charAt(end - 1) == '\t')) {
            end--;
        }
        return value.substring(0, end);
    }

    private static void comments(List<String> comments, StringBuilder out) {
        comments.forEach(comment -> out.append('#').append(comment).append('\n'));
    }

    private static void entry(String name, String value, StringBuilder out) {
        out.append(name).append('=').append(value.replace("\n", "\\n")).append('\n');
    }
}
