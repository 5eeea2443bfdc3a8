package dev.secretenv.cli.report;

import dev.secretenv.cli.command.Change;
import dev.secretenv.cli.command.Quoting;
import dev.secretenv.cli.command.Table;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.SecretValue;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How {@code diff} and {@code log} show a change. */
final class ChangeLines {
    @Option(names = "--show-values", description = "Print the values too, in plain text.")
    boolean showValues;

    @Option(names = "--json", description = "Print the report as JSON.")
    boolean json;

    /** Such as {@code ~ NAME}. */
    String line(Change change) {
        String line = (change.before() == null ? "+ " : change.after() == null ? "- " : "~ ")
                + Problem.printable(change.name());
        if (!showValues) {
            return line + "\n";
        }
        var sides = new ArrayList<String>();
        if (change.before() != null) {
            sides.add(Quoting.quote(revealed(change.before())));
        }
        if (change.after() != null) {
            sides.add(Quoting.quote(revealed(change.after())));
        }
        return line + " = " + String.join(" -> ", sides) + "\n";
    }

    /** With these fields first, and then a change's. */
    Table table(String... first) {
        var fields = new ArrayList<>(List.of(first));
        fields.addAll(showValues ? List.of("name", "change", "before", "after") : List.of("name", "change"));
        return new Table(fields.toArray(String[]::new));
    }

    void add(Table table, Change change, String... first) {
        add(table, change.name(), change.kind(), change, first);
    }

    /** For a row that is about no value. */
    void add(Table table, String name, String kind, String... first) {
        add(table, name, kind, new Change(name, null, null), first);
    }

    private void add(Table table, String name, String kind, Change change, String... first) {
        var cells = new ArrayList<Object>(List.of(first));
        cells.addAll(
                showValues
                        ? List.of(name, kind, revealed(change.before()), revealed(change.after()))
                        : List.of(name, kind));
        table.add(cells.toArray());
    }

    private static String revealed(@Nullable SecretValue value) {
        return value == null
                ? ""
                : value.revealText()
                        .orElseGet(() -> "base64:" + Base64.getEncoder().encodeToString(value.reveal()));
    }
}
