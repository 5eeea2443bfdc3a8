package dev.secretenv.cli;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.QuickAction;
import dev.secretenv.cli.use.Exec;
import dev.secretenv.cli.use.Export;
import dev.secretenv.cli.values.Get;
import java.util.List;
import java.util.Optional;

/**
 * Reads a plainly correct call of an everyday command without picocli, whose annotation scanning takes longer than all
 * the rest of such a run. In any doubt it declines, so help and every usage error come from {@link FullParser}.
 */
final class QuickParser {
    private QuickParser() {}

    static Optional<Action> parse(String[] arguments) {
        QuickAction action = switch (arguments.length == 0 ? "" : arguments[0]) {
            case "exec", "run" -> new Exec();
            case "export" -> new Export();
            case "get" -> new Get();
            default -> null;
        };
        return action != null && fill(action, List.of(arguments)) ? Optional.of(action) : Optional.empty();
    }

    private static boolean fill(QuickAction action, List<String> arguments) {
        int i = 1;
        while (i < arguments.size() && arguments.get(i).startsWith("-")) {
            String option = arguments.get(i++);
            if (option.equals("--")) {
                break;
            }
            if (action.flag(option)) {
                continue;
            }
            int equals = option.indexOf('=');
            String value = equals >= 0 ? option.substring(equals + 1) : i < arguments.size() ? arguments.get(i++) : "";
            if (value.isEmpty()
                    || value.startsWith("-")
                    || !action.option(equals >= 0 ? option.substring(0, equals) : option, value)) {
                return false;
            }
        }
        return action.operands(arguments.subList(i, arguments.size()));
    }
}
