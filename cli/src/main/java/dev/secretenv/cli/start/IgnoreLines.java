package dev.secretenv.cli.start;

import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.SecretLook;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.dotenv.EnvFile;
import dev.secretenv.resolver.file.GitIgnore;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.Vaults;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Keeps plaintext out of Git, and the vault in it. */
final class IgnoreLines {

    private IgnoreLines() {}

    /** The local layers always; the environment's .env too while it holds what looks like a secret. */
    static void add(Project project, String environment, Context context) {
        var wanted = new ArrayList<>(List.of(".env.local", ".env.*.local"));
        String envFile = environment.isEmpty() ? ".env" : ".env." + environment;
        Path envPath = project.directory().resolve(envFile);
        boolean holdsSecrets =
                Files.isRegularFile(envPath) && mayHoldSecrets(new LayerFile(LayerFile.Role.DOTENV, envFile, envPath));
        if (holdsSecrets) {
            wanted.add(envFile);
        }
        if (GitIgnore.add(project.directory(), wanted)) {
            context.terminal().note("Git now ignores " + String.join(", ", wanted) + ".");
        }
        if (holdsSecrets) {
            context.terminal()
                    .note(envFile + " seems to hold secrets. Copy them to the vault with `secretenv import " + envFile
                            + (environment.isEmpty() ? "" : " --env " + environment) + "`.");
        }
    }

    /** Many projects ignore {@code *.env}, and a vault that is never committed is lost with the laptop. */
    static void warnIfIgnored(LayerFile vault, Context context) {
        List<String> check = List.of(
                "-c",
                "core.fsmonitor=false",
                "check-ignore",
                "--quiet",
                "--",
                vault.path().toString());
        if (context.program("git")
                .filter(git -> git.run(check, new byte[0]).exitCode() == 0)
                .isPresent()) {
            context.terminal()
                    .warn(new Warning(
                            "Git ignores " + vault.origin() + ", so it will not be committed",
                            "add the line !" + vault.path().getFileName() + " to " + GitIgnore.FILE));
        }
    }

    private static boolean mayHoldSecrets(LayerFile file) {
        try {
            byte[] content = file.content();
            return Vaults.recognise(file.origin(), content).isEmpty()
                    && EnvFile.parse(file.origin(), content).entries().values().stream()
                            .anyMatch(entry ->
                                    entry.kind() == EnvEntry.Kind.TEXT && SecretLook.of(entry.name(), entry.value()));
        } catch (ProblemException e) {
            // What cannot be read cannot be cleared.
            return true;
        }
    }
}
