package dev.secretenv.cli.start;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.SecretLook;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.dotenv.EnvFile;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.Vaults;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Keeps plaintext out of Git, and the vault in it. */
final class IgnoreLines {
    private static final String FILE = ".gitignore";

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
        Path file = project.directory().resolve(FILE);
        AtomicFile.create(FILE, file, new byte[0], AtomicFile.Access.EVERYONE);
        if (AtomicFile.update(FILE, file, content -> with(wanted, content))) {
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
                            "add the line !" + vault.path().getFileName() + " to " + FILE));
        }
    }

    /** Git takes the file as bytes, in any code page, so it is read and extended as bytes. */
    private static byte[] with(List<String> wanted, byte[] content) {
        String text = new String(content, ISO_8859_1);
        if (text.indexOf('\0') >= 0) {
            throw ExitException.failure(
                    FILE + " is saved as UTF-16, which Git cannot read, so it ignores nothing", "save it as UTF-8");
        }
        String lineEnd = text.contains("\r\n") ? "\r\n" : "\n";
        List<String> present = new String(content, UTF_8)
                .replace("\uFEFF", "")
                .lines()
                .map(String::stripTrailing)
                .toList();
        var extended = new StringBuilder(text);
        for (String line : wanted) {
            if (!present.contains(line)) {
                boolean unfinished = !extended.isEmpty() && extended.charAt(extended.length() - 1) != '\n';
                extended.append(unfinished ? lineEnd : "").append(line).append(lineEnd);
            }
        }
        return extended.toString().getBytes(ISO_8859_1);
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
