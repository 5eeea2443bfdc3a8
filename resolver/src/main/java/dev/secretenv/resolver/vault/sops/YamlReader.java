package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.ProblemException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.DocumentStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.events.SequenceStartEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Builds trees from the YAML parser's events. Aliases are expanded, and no tag ever constructs an object. */
final class YamlReader {
    /** The parser copies its whole window at each refill, so its default of 1 KiB makes a long scalar quadratic. */
    private static final int WINDOW = 1 << 20;

    private final String origin;
    private final Iterator<Event> events;
    private final YamlComments comments;
    private final NodeBudget budget;
    private final Map<String, Node> anchors = new HashMap<>();
    private long aliasedCharacters;
    private int line;

    private YamlReader(String origin, String text) {
        var settings = LoadSettings.builder()
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize(Math.min(WINDOW, text.length() + 2))
                .build();
        this.origin = origin;
        this.events = new Parse(settings).parseString(text).iterator();
        this.comments = new YamlComments(text);
        this.budget = new NodeBudget(origin);
    }

    /** One map for each document that is not empty. */
    static List<Branch> read(String origin, String text) {
        var reader = new YamlReader(origin, text);
        try {
            return reader.documents();
        } catch (MarkedYamlEngineException e) {
            reader.line = e.getProblemMark().map(mark -> mark.getLine() + 1).orElse(reader.line);
            throw reader.broken("this is not valid YAML");
        } catch (YamlEngineException | IllegalArgumentException e) {
            throw Document.broken(origin + " holds a character or an escape that YAML does not allow");
        }
    }

    private List<Branch> documents() {
        var roots = new ArrayList<Branch>();
        while (events.hasNext()) {
            if (next() instanceof DocumentStartEvent) {
                Node root = node(next(), 1, -1);
                if (root instanceof Branch map && !map.isList) {
                    roots.add(map);
                } else if (!(root instanceof Leaf leaf && leaf.type() == Leaf.Type.NULL)) {
                    throw broken("the document is not a map");
                }
            }
        }
        return roots;
    }

    private Node node(Event event, int depth, int parentColumn) {
        if (event instanceof AliasEvent alias) {
            comments.skip(event);
            Node anchored = anchors.get(alias.getAlias().getValue());
            if (anchored == null) {
                throw broken("the alias has no anchor above it");
            }
            return copy(anchored, depth);
        }
        budget.spend();
        Node node = event instanceof ScalarEvent scalar ? leaf(scalar) : branch(event, depth, parentColumn);
        ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), node));
        return node;
    }

    private Leaf leaf(ScalarEvent scalar) {
        String spelling = comments.skip(scalar);
        String tag = scalar.getTag().orElse("");
        boolean isText = tag.isEmpty() ? !scalar.isPlain() : !tag.matches(".*:(int|float|bool|null|timestamp)");
        Leaf leaf = isText ? Leaf.of(scalar.getValue()) : YamlScalars.resolve(scalar.getValue());
        // Aliases are written out in full, so an anchor need not stay.
        boolean reusable = scalar.getAnchor().isEmpty() && !spelling.isEmpty() && spelling.indexOf('\n') < 0;
        if (reusable && "|>".indexOf(spelling.charAt(0)) < 0) {
            return leaf.spelled(spelling);
        }
        return leaf.type() == Leaf.Type.STR || leaf.type() == Leaf.Type.NULL ? leaf : leaf.spelled(scalar.getValue());
    }

    private Branch branch(Event start, int depth, int parentColumn) {
        Limits.checkNesting(origin, depth);
        Branch branch = Branch.of(start instanceof SequenceStartEvent);
        int column = start.getStartMark().map(Mark::getColumn).orElse(0);
        for (Event event = next(); !(event instanceof CollectionEndEvent); event = next()) {
            String key = "";
            if (!branch.isList) {
                if (!(event instanceof ScalarEvent scalar)) {
                    throw broken("a key is not text");
                }
                key = scalar.getValue();
                comments.skip(scalar);
            }
            Item item = branch.add(key, Leaf.NULL);
            comments.begin(branch, item);
            item.value = node(branch.isList ? event : next(), depth + 1, column);
        }
        comments.end(branch.commentsBelow, depth == 1 ? 0 : Math.max(column, parentColumn + 1));
        return branch;
    }

    private Node copy(Node node, int depth) {
        budget.spend();
        return switch (node) {
            case Leaf leaf -> {
                aliased(leaf.text());
                yield leaf;
            }
            case Branch branch -> {
                Limits.checkNesting(origin, depth);
                Branch copy = Branch.of(branch.isList);
                for (Item item : branch.items) {
                    aliased(item.key);
                    copy.add(item.key, copy(item.value, depth + 1));
                }
                yield copy;
            }
        };
    }

    private void aliased(String text) {
        aliasedCharacters += text.length();
        Limits.checkSize(origin + ", with its aliases written out,", aliasedCharacters);
    }

    private Event next() {
        Event event = events.next();
        line = event.getStartMark().map(mark -> mark.getLine() + 1).orElse(line);
        comments.advanceTo(event);
        return event;
    }

    private ProblemException broken(String why) {
        return Document.broken(origin + ":" + line + ": " + why);
    }
}
