package dev.secretenv.cli.start;

import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.Git;
import dev.secretenv.cli.command.PlainSecrets;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.file.GitIgnore;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.Vaults;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Keeps plaintext out of Git, and the vault in it. */
public final class IgnoreLines {
    private IgnoreLines() {}

    /** The local layers always; an environment's .env too while it holds what looks like a secret. */
    static void add(Project project, Context context) {
        var wanted = new ArrayList<>(List.of(".env.local", ".env.*.local"));
        withSecrets(project)
                .forEach(environment ->
                        wanted.add(name(project.envFile(environment).path())));
        if (GitIgnore.add(project.directory(), wanted)) {
            context.terminal().note("Git now ignores " + String.join(", ", wanted) + ".");
        }
    }

    static void adviseImport(Project project, Context context) {
        for (String environment : withSecrets(project)) {
            LayerFile file = project.envFile(environment);
            String option = EnvVault.option(environment);
            context.terminal()
                    .note(file.origin() + " seems to hold secrets. Move them to a vault with `secretenv encrypt --wipe"
                            + option + "`.");
            warnIfTracked(file.origin(), file.path(), context);
        }
    }

    /** For a file that is known to hold secrets in plain text. Outside a repository there is nothing to do. */
    public static void keepOut(String origin, Path file, Context context) {
        Path directory = file.resolveSibling("");
        Git.find(context, directory).ifPresent(git -> {
            if (git.tracks(file)) {
                context.terminal().warn(tracked(origin));
            } else if (!git.ignores(file)
                    && GitIgnore.add(
                            directory, List.of(name(file).replaceAll("[\\\\*?\\[#! ]", "\\\\$0"), AtomicFile.DRAFTS))) {
                context.terminal().note("Git now ignores " + origin + ".");
            }
        });
    }

    /** Many projects ignore {@code *.env}, and a vault that is never committed is lost with the laptop. */
    public static void warnIfIgnored(LayerFile vault, Context context) {
        if (Git.find(context, vault.path().resolveSibling(""))
                .filter(git -> git.ignores(vault.path()))
                .isPresent()) {
            context.terminal().warn(ignored(vault.origin(), vault.path()));
        }
    }

    public static Warning ignored(String origin, Path vault) {
        return new Warning(
                "Git ignores " + origin + ", so it will not be committed",
                "add the line !" + name(vault) + " to " + GitIgnore.FILE);
    }

    public static Warning tracked(String origin) {
        return new Warning(
                "Git tracks " + origin + ", which holds secrets in plain text, and an ignore line does not stop that",
                "run `git rm --cached " + origin + "`; if it was ever pushed, change the values");
    }

    private static void warnIfTracked(String origin, Path file, Context context) {
        if (Git.find(context, file.resolveSibling(""))
                .filter(git -> git.tracks(file))
                .isPresent()) {
            context.terminal().warn(tracked(origin));
        }
    }

    private static List<String> withSecrets(Project project) {
        return project.allEnvironments().stream()
                .filter(environment -> mayHoldSecrets(project.envFile(environment)))
                .toList();
    }

    private static boolean mayHoldSecrets(LayerFile file) {
        if (!Files.isRegularFile(file.path())) {
            return false;
        }
        try {
            byte[] content = file.content();
            return Vaults.recognise(file.origin(), content).isEmpty()
                    && !PlainSecrets.in(file.origin(), content).isEmpty();
        } catch (ProblemException e) {
            // What cannot be read cannot be cleared.
            return true;
        }
    }

    private static String name(Path file) {
        return String.valueOf(file.getFileName());
    }
}
