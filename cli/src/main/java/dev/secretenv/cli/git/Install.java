package dev.secretenv.cli.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.Git;
import dev.secretenv.cli.people.Roster;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.file.GitIgnore;
import dev.secretenv.resolver.layer.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.LinkedHashSet;
import java.util.List;
import picocli.CommandLine.Command;

@Command(
        name = "install",
        description = {
            "Set up the diff driver, the merge driver and the pre-commit check in this clone.",
            "Git does not copy these to other clones, so everyone runs it once."
        },
        footer = {"", "Example:", "  secretenv git install"})
public final class Install implements Action {
    private static final String HOOK_MARK = "# Written by `secretenv git install`.";

    /** Whether this clone has the drivers. */
    public static boolean isDone(Git git) {
        return git.attempt("config", "--get", "merge.secretenv.driver").isPresent();
    }

    /** Whether Git hands this file to them. */
    public static boolean covers(Git git, Path vault) {
        return isDone(git)
                && git.fields("check-attr", "-z", "merge", "--", vault.toString())
                        .getLast()
                        .equals("secretenv");
    }

    @Override
    public void run(Context context) {
        Project project = Project.find(context.directory()).orElseGet(() -> Project.at(context.directory()));
        Git git = Git.require(context, project.directory());
        // By its whole path, since editors and Git's graphical clients often have another PATH.
        String launcher = context.path(System.getProperty("secretenv.launcher", "secretenv"))
                .toString();
        String self = "'" + launcher.replace("'", "'\\''") + "' git ";
        git.run("config", "--local", "diff.secretenv.textconv", self + "textconv --");
        // Where there are two ancestors, a conflict between them must not be settled for one side unseen.
        git.run("config", "--local", "merge.secretenv.recursive", "binary");
        git.run("config", "--local", "merge.secretenv.name", "secretenv: merge a vault value by value");
        git.run("config", "--local", "merge.secretenv.driver", self.replace("%", "%%") + "merge -- %O %A %B %P");

        markVaults(project, context);
        context.terminal().note("Git now diffs and merges the vaults by name.");
        installHook(git, self + "check", context);
    }

    /** Gives the project's vaults to the drivers. */
    public static void markVaults(Project project, Context context) {
        var patterns = new LinkedHashSet<>(List.of("/secrets.env", "/secrets.*.env"));
        for (String environment : project.allEnvironments()) {
            project.vault(environment)
                    .map(vault -> "/" + project.directory().relativize(vault.path()))
                    .filter(name -> !name.startsWith("/secrets."))
                    .ifPresent(patterns::add);
        }
        var lines = new LinkedHashSet<String>();
        patterns.forEach(pattern -> lines.add(pattern + " diff=secretenv merge=secretenv"));
        lines.add("/" + Roster.FILE + " merge=union");
        if (GitIgnore.addLines(project.directory().resolve(".gitattributes"), List.copyOf(lines))) {
            context.terminal().note("Marked the vaults in .gitattributes. Commit it.");
        }
    }

    private static void installHook(Git git, String check, Context context) {
        Path hook = git.ownPath("hooks").resolve("pre-commit");
        String origin = hook.toString();
        String present = new String(FileInput.readIfPresent(origin, hook).orElse(new byte[0]), UTF_8);
        // A hooks directory that was moved belongs to a tool, or to all the user's repositories.
        boolean moved = git.attempt("config", "--get", "core.hooksPath").isPresent();
        boolean ours = present.contains(HOOK_MARK) && present.lines().count() == 3;
        if (moved || !(present.isEmpty() || ours)) {
            if (!present.contains(" git check")) {
                context.terminal()
                        .warn(new Warning(
                                "the pre-commit hook " + origin + " is not secretenv's to change",
                                "add this line to it: secretenv git check || exit"));
            }
            return;
        }
        try {
            Files.createDirectories(hook.resolveSibling(""));
            AtomicFile.put(
                    origin,
                    hook,
                    AtomicFile.Access.EVERYONE,
                    _ -> ("#!/bin/sh\n" + HOOK_MARK + "\n" + check + " || exit\n").getBytes(UTF_8));
            Files.setPosixFilePermissions(hook, PosixFilePermissions.fromString("rwxr-xr-x"));
        } catch (IOException e) {
            throw FileInput.failure("write", origin, e);
        }
        context.terminal().note("A commit now stops at a plaintext secret or a private key.");
    }
}
