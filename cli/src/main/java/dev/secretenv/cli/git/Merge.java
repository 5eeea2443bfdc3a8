package dev.secretenv.cli.git;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.KeyOptions;
import dev.secretenv.cli.command.Words;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.VaultMerge;
import dev.secretenv.resolver.vault.Vaults;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "merge", hidden = true, description = "The merge driver. Git runs it.")
final class Merge implements Action {
    @Mixin
    private final KeyOptions keys = new KeyOptions();

    @Parameters(arity = "4", paramLabel = "FILE", description = "The base, ours, theirs, and the vault's own path.")
    private List<String> files = new ArrayList<>();

    @Override
    public void run(Context context) {
        String origin = files.get(3);
        Path vault = context.path(origin);
        Access access = keys.access(context, vault.resolveSibling("")).at(vault);
        byte[] ours = context.read(files.get(1));
        byte[] theirs = context.read(files.get(2));
        Merged merged;
        try {
            merged = VaultMerge.merge(origin, context.read(files.get(0)), ours, theirs, access);
        } catch (ProblemException e) {
            for (Problem problem : e.problems()) {
                context.terminal().error(problem.cause(), problem.mend());
            }
            // The file has no conflict markers, and so looks finished.
            throw ExitException.failure(
                    origin + " was not merged, and holds none of the other branch's changes",
                    "do not add it as it is; mend the above, then run `git checkout --merge " + origin + "`");
        }
        AtomicFile.update(origin, context.path(files.get(1)), _ -> merged.content());

        Set<Recipient> removed = new HashSet<>(Vaults.parse(origin, ours).recipients(access));
        removed.addAll(Vaults.parse(origin, theirs).recipients(access));
        removed.removeAll(Vaults.parse(origin, merged.content()).recipients(access));
        if (removed.stream().anyMatch(recipient -> recipient.kind() != Recipient.Kind.UNKNOWN)) {
            context.terminal()
                    .warn(new Warning(
                            "one branch removed a reader of " + origin
                                    + ", who can still read what the other branch stored",
                            "change those values; `secretenv log` shows them"));
        }
        if (!merged.conflicts().isEmpty()) {
            throw ExitException.failure(
                    "both branches changed " + Words.some(merged.conflicts()) + " in " + origin
                            + "; all else is merged",
                    "those now have this branch's value. `secretenv diff --rev MERGE_HEAD --show-values` shows the other; choose"
                            + " with `secretenv set`, then `git add` the file");
        }
    }
}
