package dev.secretenv.cli.command;

import java.util.List;

/**
 * An everyday command, which can also be filled in without picocli. Each method says whether it took the argument; a
 * test holds the result to what picocli makes of the same arguments.
 */
public interface QuickAction extends Action {
    default boolean flag(String name) {
        return false;
    }

    boolean option(String name, String value);

    /** The arguments that are no options. */
    boolean operands(List<String> operands);
}
