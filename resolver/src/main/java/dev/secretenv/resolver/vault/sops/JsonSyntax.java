package dev.secretenv.resolver.vault.sops;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.secretenv.resolver.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** JSON with its members' order kept, written as Go writes it so that SOPS and we can take turns with small diffs. */
final class JsonSyntax {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private final String origin;
    private final JsonParser parser;
    private final NodeBudget budget;

    private JsonSyntax(String origin, JsonParser parser) {
        this.origin = origin;
        this.parser = parser;
        this.budget = new NodeBudget(origin);
    }

    static Document read(String origin, String text) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            return Document.extract(
                    origin, Container.JSON, List.of(new JsonSyntax(origin, parser).root()), indentOf(text));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String write(Document document) {
        Branch whole = Branch.map();
        whole.items.addAll(document.roots().getFirst().items);
        whole.add(Document.METADATA_KEY, document.metadata());
        var out = new StringBuilder();
        write(whole, "\n", document.indent(), out);
        return out.append('\n').toString();
    }

    private Branch root() {
        try {
            parser.nextToken();
            if (node(1) instanceof Branch root && parser.nextToken() == null) {
                return root;
            }
            throw new IOException("text after the object");
        } catch (IOException e) {
            throw Document.broken(origin + ":" + parser.currentLocation().getLineNr() + ": this is not valid JSON");
        }
    }

    private Node node(int depth) throws IOException {
        budget.spend();
        return switch (parser.currentToken()) {
            case START_OBJECT, START_ARRAY -> branch(depth);
            case VALUE_STRING -> Leaf.of(parser.getText());
            case VALUE_TRUE, VALUE_FALSE -> Leaf.of(parser.getBooleanValue());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number();
            default -> Leaf.NULL;
        };
    }

    private Branch branch(int depth) throws IOException {
        Limits.checkNesting(origin, depth);
        Branch branch = Branch.of(parser.currentToken() == JsonToken.START_ARRAY);
        while (!parser.nextToken().isStructEnd()) {
            String key = branch.isList ? "" : parser.currentName();
            if (!branch.isList) {
                parser.nextToken();
            }
            branch.add(key, node(depth + 1));
        }
        return branch;
    }

    private Leaf number() throws IOException {
        boolean fits = parser.currentToken() == JsonToken.VALUE_NUMBER_INT
                && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER;
        String written = parser.getText();
        return (fits ? Leaf.of(parser.getLongValue()) : Leaf.of(Double.parseDouble(written))).spelled(written);
    }

    private static String indentOf(String text) {
        int lineStart = text.indexOf('\n', text.indexOf('{')) + 1;
        int firstKey = text.indexOf('"');
        boolean onOwnLine = lineStart > 0 && lineStart <= firstKey;
        return onOwnLine
                ? text.substring(text.lastIndexOf('\n', firstKey) + 1, firstKey)
                : Container.JSON.defaultIndent();
    }

    private static void write(Node node, String newLine, String indent, StringBuilder out) {
        switch (node) {
            case Leaf leaf when leaf.type() == Leaf.Type.STR -> quote(leaf.text(), out);
            case Leaf leaf -> out.append(leaf.type() == Leaf.Type.NULL ? "null" : leaf.asWritten());
            case Branch branch -> {
                out.append(branch.isList ? '[' : '{');
                String separator = "";
                for (Item item : branch.items) {
                    out.append(separator).append(newLine).append(indent);
                    if (!branch.isList) {
                        quote(item.key, out);
                        out.append(": ");
                    }
                    write(item.value, newLine + indent, indent, out);
                    separator = ",";
                }
                out.append(branch.items.isEmpty() ? "" : newLine).append(branch.isList ? ']' : '}');
            }
        }
    }

    private static void quote(String text, StringBuilder out) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int escape = "\"\\\n\r\t\b\f".indexOf(c);
            if (escape >= 0) {
                out.append('\\').append("\"\\nrtbf".charAt(escape));
            } else if (c < ' ' || "<>&\u2028\u2029".indexOf(c) >= 0) {
                out.append("\\u%04x".formatted((int) c));
            } else {
                out.append(c);
            }
        }
        out.append('"');
    }
}
