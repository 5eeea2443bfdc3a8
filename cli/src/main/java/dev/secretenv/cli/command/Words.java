package dev.secretenv.cli.command;

import dev.secretenv.resolver.Problem;
import java.util.Collection;
import java.util.stream.Collectors;

/** Small pieces of messages. */
public final class Words {
    private static final int MOST_NAMES = 10;

    private Words() {}

    /** Such as "1 value" and "2 values". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** The first few, and how many more there are. */
    public static String some(Collection<String> names) {
        String first = names.stream().limit(MOST_NAMES).map(Problem::show).collect(Collectors.joining(", "));
        return names.size() > MOST_NAMES ? first + " and " + (names.size() - MOST_NAMES) + " more" : first;
    }
}
