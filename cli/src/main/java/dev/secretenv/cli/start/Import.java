package dev.secretenv.cli.start;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.command.Store;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.layer.Layer;
import dev.secretenv.resolver.layer.Layer.Entry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "import",
        description = {
            "Copy the values of a .env file, or of another vault, into the vault.",
            "The file is left as it is."
        },
        footer = {"", "Example:", "  secretenv import .env"})
public final class Import implements Action {
    @Mixin
    private final Sources sources = new Sources();

    @Option(names = "--overwrite", description = "Replace values that the vault has and that differ.")
    private boolean overwrite;

    @Parameters(paramLabel = "FILE", description = "The file to read; - is standard input.")
    private String file = "";

    @Override
    public void run(Context context) {
        Store store = Store.of(context, sources);
        if (store.isEnvFile()) {
            throw ExitException.usage("import writes to a vault, and not to a .env file", "name it with --vault");
        }
        Layer source = Layer.dotenv(Context.origin(file), context.read(file), sources.access(context), _ -> true);
        source.warnings().forEach(context.terminal()::warn);

        Map<String, SecretValue> changes = new LinkedHashMap<>();
        store.editVault(vault -> {
            changes.putAll(changes(source, vault.values(), store.origin()));
            Store.set(vault, changes);
        });
        context.terminal()
                .note(
                        changes.isEmpty()
                                ? store.origin() + " already has all that " + source.origin() + " holds"
                                : "Imported " + changes.size() + (changes.size() == 1 ? " value" : " values") + " into "
                                        + store.origin());
        store.warnIfHidden(source.entries().keySet());
    }

    private Map<String, SecretValue> changes(Layer source, Map<String, SecretValue> stored, String vault) {
        Map<String, SecretValue> changes = new LinkedHashMap<>();
        var problems = new ArrayList<Problem>();
        source.entries().forEach((name, entry) -> {
            SecretValue old = stored.get(name);
            switch (entry) {
                case Entry.Value(SecretValue value)
                when old == null || old.isEmpty() || overwrite || old.equals(value) -> {
                    if (!value.equals(old)) {
                        changes.put(name, value);
                    }
                }
                case Entry.Value _ ->
                    problems.add(new Problem(
                            Reason.INVALID_VALUE,
                            vault + " has another value for " + Problem.show(name) + ", so nothing was imported",
                            "replace it with --overwrite, or remove it from " + source.origin()));
                // NAME= asks for the vault's value, so it never replaces one.
                case Entry.Inherit inherit -> {
                    if (old == null && !inherit.optional()) {
                        changes.put(name, SecretValue.EMPTY);
                    }
                }
                case Entry.Unresolvable(Problem problem) -> problems.add(problem);
                case Entry.Withheld withheld -> problems.add(withheld.problem());
                case Entry.Deleted _ -> {}
            }
        });
        ProblemException.throwIfAny(problems);
        return changes;
    }
}
