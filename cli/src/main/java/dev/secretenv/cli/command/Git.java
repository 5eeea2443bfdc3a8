package dev.secretenv.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.file.Program;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The user's git, run in one directory of a work tree. Paths that it is given are never patterns. */
public final class Git {
    private final Program program;
    private final Path directory;

    private Git(Program program, Path directory) {
        this.program = program;
        this.directory = directory;
    }

    /** Nothing if there is no git, or the directory is in no work tree. */
    public static Optional<Git> find(Context context, Path directory) {
        return context.program("git")
                .map(program -> new Git(program, directory))
                .filter(git -> git.attempt("rev-parse", "--show-toplevel").isPresent());
    }

    public static Git require(Context context, Path directory) {
        return find(context, directory)
                .orElseThrow(() -> ExitException.failure(
                        directory + " is not in a Git repository, or git is not on the PATH",
                        "run this in a clone; `git status` shows what git thinks"));
    }

    /** Standard output, or nothing if git failed. */
    public Optional<byte[]> attempt(String... command) {
        var arguments = new ArrayList<>(List.of("-C", directory.toString(), "-c", "core.fsmonitor=false"));
        if (!command[0].startsWith("check-")) {
            arguments.add("--literal-pathspecs");
        }
        arguments.addAll(List.of(command));
        Program.Result result = program.run(arguments, new byte[0]);
        return result.exitCode() == 0 ? Optional.of(result.output()) : Optional.empty();
    }

    public byte[] run(String... command) {
        return attempt(command)
                .orElseThrow(() -> ExitException.failure(
                        "git " + command[0] + " failed in " + directory, "run it yourself to see why"));
    }

    /** One line of output. */
    public String line(String... command) {
        String text = new String(run(command), UTF_8);
        return text.endsWith("\n") ? text.substring(0, text.length() - 1) : text;
    }

    /** The output of a command that was given {@code -z}. */
    public List<String> fields(String... command) {
        return fields(run(command));
    }

    public static List<String> fields(byte[] output) {
        return Arrays.stream(new String(output, UTF_8).split("\0"))
                .filter(field -> !field.isEmpty())
                .toList();
    }

    public Path root() {
        return Path.of(line("rev-parse", "--show-toplevel"));
    }

    public Git atRoot() {
        return new Git(program, root());
    }

    /** A path inside the repository's own directory, as Git's settings place it. */
    public Path ownPath(String name) {
        return directory.resolve(line("rev-parse", "--git-path", name)).normalize();
    }

    public boolean tracks(Path file) {
        return attempt("ls-files", "--error-unmatch", "--", file.toString()).isPresent();
    }

    /** A tracked file is never ignored. */
    public boolean ignores(Path file) {
        return attempt("check-ignore", "--quiet", "--", file.toString()).isPresent();
    }

    /**
     * A file at a commit, or nothing if the commit definitely has no such file.
     *
     * @param path from the root of the work tree
     */
    public Optional<byte[]> contentAt(String commit, String path) {
        boolean exists =
                !fields("ls-tree", "-z", "--full-tree", commit, "--", path).isEmpty();
        return exists ? Optional.of(run("cat-file", "blob", commit + ":" + path)) : Optional.empty();
    }

    /** The file's path from the root of the work tree. It must be in this object's directory. */
    public String pathOf(Path file) {
        return line("rev-parse", "--show-prefix") + file.getFileName();
    }
}
