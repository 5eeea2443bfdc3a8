package dev.secretenv.cli.report;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Git;
import dev.secretenv.cli.command.PlainSecrets;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.command.Table;
import dev.secretenv.cli.command.Words;
import dev.secretenv.cli.git.Install;
import dev.secretenv.cli.start.IgnoreLines;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.Vaults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "doctor",
        description = "Look for what commonly goes wrong with keys, vaults and Git, and say how to mend it.",
        footer = {"", "Example:", "  secretenv doctor"})
public final class Doctor implements Action {
    private static final String OK = "ok";
    private static final String WARNING = "warning";
    private static final String FAILURE = "failure";

    /** Key files that other tools keep in a project. */
    private static final List<String> PROJECT_KEYS = List.of(".xenvsync.key", ".xenvsync.key.old", ".env.keys");

    private record Finding(String result, String cause, String mend) {}

    @Mixin
    private final Sources sources = new Sources();

    @Option(names = "--json", description = "Print the report as JSON.")
    private boolean json;

    private final Set<Finding> findings = new LinkedHashSet<>();

    @Override
    public void run(Context context) {
        if (sources.namesFiles()) {
            throw ExitException.usage("doctor looks at a whole project", "to check one file, use `secretenv verify`");
        }
        Project project = sources.project(context);
        Optional<Git> git = Git.find(context, project.directory());
        checkKeyFiles(project, git, context);
        for (String environment :
                sources.choosesFiles() ? List.of(sources.environment(context)) : project.allEnvironments()) {
            attempt(() -> project.vault(environment).ifPresent(vault -> checkVault(vault, environment, git, context)));
            for (LayerFile layer : project.layers(environment)) {
                if (layer.role() == LayerFile.Role.DOTENV || layer.role() == LayerFile.Role.LOCAL) {
                    attempt(() -> checkPlainLayer(layer, git));
                }
            }
        }
        report(context);
    }

    private void checkKeyFiles(Project project, Optional<Git> git, Context context) {
        var files = new ArrayList<Path>();
        sources.keyOptions().locations(context).ageKeyFile().ifPresent(files::add);
        files.add(Path.of(context.variable("HOME"), ".xenvsync/identity").toAbsolutePath());
        PROJECT_KEYS.forEach(name -> files.add(project.directory().resolve(name)));
        for (Path file : files.stream().filter(Files::isRegularFile).toList()) {
            attempt(() -> findings.add(
                    isPrivate(file)
                            ? new Finding(OK, file + " is private", "")
                            : new Finding(FAILURE, "other users can get at the key " + file, "run `chmod 600` on it")));
            if (file.startsWith(project.directory())
                    && git.filter(each -> !each.ignores(file)).isPresent()) {
                findings.add(
                        new Finding(
                                FAILURE,
                                "Git does not ignore the key " + file,
                                "add it to .gitignore; if it was committed, run `git rm --cached` on it and `secretenv rotate`"));
            }
        }
    }

    private void checkVault(LayerFile vault, String environment, Optional<Git> git, Context context) {
        if (git.filter(each -> each.ignores(vault.path())).isPresent()) {
            add(WARNING, IgnoreLines.ignored(vault.origin(), vault.path()));
        }
        git.ifPresent(each -> findings.add(
                Install.covers(each, vault.path())
                        ? new Finding(OK, "Git diffs and merges " + vault.origin() + " by name", "")
                        : new Finding(
                                WARNING,
                                "Git would merge " + vault.origin() + " line by line, which can break it",
                                "run `secretenv git install`")));
        List<String> exposed = PlainSecrets.in(vault.origin(), vault.content());
        if (!exposed.isEmpty()) {
            findings.add(new Finding(
                    FAILURE,
                    vault.origin() + " holds " + Words.some(exposed) + " unencrypted",
                    "store such a value with `secretenv set`, under a name that the vault encrypts"));
        }
        String checked = Verify.check(vault.asVault(sources.access(context, environment)), context);
        findings.add(
                new Finding(OK, vault.origin() + " opens for " + EnvVault.label(environment) + ": " + checked, ""));
    }

    private void checkPlainLayer(LayerFile layer, Optional<Git> git) {
        byte[] content = layer.content();
        if (Vaults.recognise(layer.origin(), content).isPresent()) {
            return;
        }
        List<String> secrets = PlainSecrets.in(layer.origin(), content);
        boolean mustStayOut = !secrets.isEmpty() || layer.role() == LayerFile.Role.LOCAL;
        if (!secrets.isEmpty() && git.filter(each -> each.tracks(layer.path())).isPresent()) {
            add(FAILURE, IgnoreLines.tracked(layer.origin()));
        } else if (mustStayOut
                && git.filter(each -> !each.ignores(layer.path())).isPresent()) {
            findings.add(new Finding(
                    FAILURE,
                    "Git does not ignore " + layer.origin() + ", which must stay on this machine",
                    "add it to .gitignore"));
        } else if (!secrets.isEmpty()) {
            findings.add(new Finding(
                    WARNING,
                    layer.origin() + " holds " + Words.some(secrets) + " in plain text",
                    "move them with `secretenv import --wipe " + layer.origin() + "`"));
        } else {
            findings.add(new Finding(OK, layer.origin() + " is well formed, and shows no secret", ""));
        }
    }

    private static boolean isPrivate(Path file) {
        try {
            return PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
                    .endsWith("------");
        } catch (IOException e) {
            throw FileInput.failure("examine", file.toString(), e);
        }
    }

    /** Not everyone is meant to open every environment. */
    private void attempt(Runnable check) {
        try {
            check.run();
        } catch (ProblemException e) {
            for (Problem problem : e.problems()) {
                findings.add(new Finding(
                        problem.reason() == Reason.NO_MATCHING_KEY ? WARNING : FAILURE,
                        problem.cause(),
                        problem.mend()));
            }
        }
    }

    private void add(String result, Warning warning) {
        findings.add(new Finding(result, warning.cause(), warning.mend()));
    }

    private void report(Context context) {
        var table = new Table("result", "finding", "mend");
        var text = new StringBuilder();
        for (Finding finding : findings) {
            table.add(finding.result(), finding.cause(), finding.mend());
            text.append("%-8s %s\n".formatted(finding.result(), Problem.printable(finding.cause())));
            text.append(finding.mend().isEmpty() ? "" : " ".repeat(9) + Problem.printable(finding.mend()) + "\n");
        }
        context.terminal().print(json ? table.json() : text.toString());
        long failures = findings.stream()
                .filter(finding -> finding.result().equals(FAILURE))
                .count();
        if (failures > 0) {
            throw ExitException.failure("doctor found " + Words.count(failures, FAILURE), "each has its mend above");
        }
    }
}
