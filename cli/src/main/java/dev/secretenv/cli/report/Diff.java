package dev.secretenv.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Change;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Git;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.command.StoredNames;
import dev.secretenv.cli.command.Table;
import dev.secretenv.cli.command.Words;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.layer.Layer;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.VaultFile;
import dev.secretenv.resolver.vault.Vaults;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "diff",
        description = {
            "Show which names differ between the vault and something else.",
            "+ is only in the newer side, - only in the older, and ~ has another value."
        },
        footer = {
            "",
            "Examples:",
            "  secretenv diff",
            "  secretenv diff --rev main",
            "  secretenv diff --env production --from-env staging"
        })
public final class Diff implements Action {
    @Mixin
    private final Sources sources = new Sources();

    @Mixin
    private final ChangeLines lines = new ChangeLines();

    @Option(
            names = "--rev",
            paramLabel = "REVISION",
            description = "From the vault at this Git revision to the vault now.")
    private @Nullable String revision;

    @Option(
            names = "--from-env",
            paramLabel = "NAME",
            description = "From that environment's vault to this one's; . is the default environment.")
    private @Nullable String otherEnvironment;

    @Option(names = "--exit-code", description = "Fail if anything differs.")
    private boolean exitCode;

    @Parameters(
            paramLabel = "FILE",
            arity = "0..1",
            description = "From the vault to this .env or vault. Default: the environment's .env.")
    private @Nullable String file;

    @Override
    public void run(Context context) {
        if (Stream.of(revision, otherEnvironment, file).filter(Objects::nonNull).count() > 1) {
            throw ExitException.usage(
                    "there is more than one thing to compare with", "give one of FILE, --rev and --from-env");
        }
        EnvVault vault = sources.vault(context);
        Map<String, SecretValue> stored = vault.file().open().values();
        List<Change> changes;
        if (revision != null) {
            changes = Change.between(at(revision, vault.file(), context), stored);
        } else if (otherEnvironment != null) {
            changes = Change.between(of(otherEnvironment.equals(".") ? "" : otherEnvironment, context), stored);
        } else {
            String other = file == null
                    ? sources.projectOrHere(context)
                            .envFile(vault.environment())
                            .origin()
                    : file;
            Access access = sources.access(context).at(context.path(other));
            changes = againstFile(stored, Layer.dotenv(Context.origin(other), context.read(other), access, _ -> true));
        }
        Table table = lines.table();
        var text = new StringBuilder();
        for (Change change : changes) {
            lines.add(table, change);
            text.append(lines.line(change));
        }
        context.terminal().print(lines.json ? table.json() : text.toString());
        if (exitCode && !changes.isEmpty()) {
            throw ExitException.failure(
                    "there is a difference in " + Words.count(changes.size(), "name"), "see the list above");
        }
    }

    /** An entry that states no value, such as {@code NAME=}, agrees with whatever the vault has. */
    static List<Change> againstFile(Map<String, SecretValue> stored, Layer file) {
        Map<String, SecretValue> values = new HashMap<>();
        var names = new StoredNames(stored.keySet());
        file.entries().forEach((written, entry) -> {
            String name = names.of(written);
            if (entry instanceof Layer.Entry.Value(SecretValue value)) {
                values.put(name, value);
            } else if (entry instanceof Layer.Entry.Inherit && stored.containsKey(name)) {
                values.put(name, stored.get(name));
            }
        });
        return Change.between(stored, values);
    }

    private static Map<String, SecretValue> at(String revision, VaultFile vault, Context context) {
        Git git = Git.require(context, vault.path().resolveSibling(""));
        String commit = git.attempt("rev-parse", "--verify", "--end-of-options", revision + "^{commit}")
                .map(output -> new String(output, UTF_8).strip())
                .orElseThrow(() ->
                        ExitException.failure("Git knows no commit " + revision, "give a branch, a tag or a hash"));
        return git.contentAt(commit, git.pathOf(vault.path()))
                .<Map<String, SecretValue>>map(content -> Vaults.parse(vault.origin() + " at " + revision, content)
                        .open(vault.access())
                        .values())
                .orElse(Map.of());
    }

    private Map<String, SecretValue> of(String environment, Context context) {
        Project project = sources.project(context);
        project.layers(environment);
        LayerFile other = project.vault(environment)
                .orElseThrow(() -> ExitException.failure(
                        "the environment " + EnvVault.label(environment) + " has no vault",
                        "`secretenv envs` shows which have one"));
        return other.asVault(sources.access(context, environment)).open().values();
    }
}
