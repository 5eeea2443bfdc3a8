package dev.secretenv.resolver.layer;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.layer.LayerFile.Role;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** A directory of layers. An environment is a name such as {@code production}, or empty for the default one. */
public final class Project {
    private static final Set<String> DEFAULT_FILES = Set.of(".env.shared", "secrets.env", ".env", ".env.local");

    /** What follows {@code .env.} in files that are no environment's layer. */
    private static final Set<String> RESERVED =
            Set.of("shared", "local", "example", "sample", "template", "dist", "keys", "vault", "me", "gpg", "age");

    private final Path directory;
    private final Path workingDirectory;
    private final Set<String> files;

    private Project(Path directory, Path workingDirectory) {
        this.directory = directory;
        this.workingDirectory = workingDirectory;
        this.files = layerFilesIn(directory);
    }

    /** The directory itself, whether or not it has layers yet. */
    public static Project at(Path directory) {
        return new Project(directory, directory);
    }

    /**
     * The nearest directory with a layer, from this one upward. The walk ends at the Git root. Outside Git it enters no
     * directory that everyone can write to, where a stranger could have left a .env.
     */
    public static Optional<Project> find(Path workingDirectory) {
        Optional<Path> gitRoot = gitRoot(workingDirectory);
        for (Path directory = workingDirectory; ; ) {
            var project = new Project(directory, workingDirectory);
            if (!project.files.isEmpty()) {
                return Optional.of(project);
            }
            Path parent = directory.getParent();
            if (parent == null || (gitRoot.isPresent() ? gitRoot.get().equals(directory) : !isSafeToEnter(parent))) {
                return Optional.empty();
            }
            directory = parent;
        }
    }

    public Path directory() {
        return directory;
    }

    /** Where the environment's vault is, or would be. */
    public LayerFile vault(String environment) {
        return file(Role.VAULT, "secrets" + suffix(environment) + ".env");
    }

    /**
     * The layers that are there, the later winning.
     *
     * @throws ProblemException if the environment has no file of its own
     */
    public List<LayerFile> layers(String environment) {
        String suffix = suffix(environment);
        if (!environment.isEmpty() && !environments().contains(environment)) {
            String known = environments().isEmpty() ? "only the default one" : String.join(", ", environments());
            throw new ProblemException(
                    Reason.NOT_FOUND,
                    "the project in " + directory + " has no environment \"" + environment + "\"; it has " + known,
                    "check the name, or make it with `secretenv init --env " + environment + "`");
        }
        var layers = new ArrayList<>(List.of(
                file(Role.DOTENV, ".env.shared"),
                vault(environment),
                file(Role.DOTENV, ".env" + suffix),
                file(Role.LOCAL, ".env" + suffix + ".local")));
        layers.removeIf(layer -> !files.contains(String.valueOf(layer.path().getFileName())));
        if (layers.isEmpty()) {
            throw new ProblemException(
                    Reason.NOT_FOUND,
                    "the project in " + directory + " has no default environment",
                    "choose one with --env: " + String.join(", ", environments()));
        }
        return layers;
    }

    /** The named ones. */
    public SortedSet<String> environments() {
        var names = new TreeSet<String>();
        files.forEach(file -> environmentOf(file).ifPresent(names::add));
        return names;
    }

    private LayerFile file(Role role, String name) {
        Path path = directory.resolve(name);
        return new LayerFile(role, workingDirectory.relativize(path).toString(), path);
    }

    private static String suffix(String environment) {
        if (!environment.isEmpty() && !isEnvironmentName(environment)) {
            throw new ProblemException(
                    Reason.INVALID_SETTINGS,
                    "\"" + Problem.show(environment) + "\" cannot be an environment's name",
                    "use letters, digits, _ and -, and none of: " + String.join(", ", new TreeSet<>(RESERVED)));
        }
        return environment.isEmpty() ? "" : "." + environment;
    }

    private static Optional<String> environmentOf(String file) {
        String name = "";
        if (file.startsWith(".env.")) {
            name = file.substring(".env.".length());
            name = name.endsWith(".local") ? name.substring(0, name.length() - ".local".length()) : name;
        } else if (file.startsWith("secrets.") && file.endsWith(".env") && !DEFAULT_FILES.contains(file)) {
            name = file.substring("secrets.".length(), file.length() - ".env".length());
        }
        return isEnvironmentName(name) ? Optional.of(name) : Optional.empty();
    }

    private static boolean isEnvironmentName(String name) {
        return !name.isEmpty()
                && !RESERVED.contains(name)
                && name.chars().allMatch(c -> c < 0x80 && (Character.isLetterOrDigit(c) || c == '_' || c == '-'));
    }

    private static Set<String> layerFilesIn(Path directory) {
        var files = new HashSet<String>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
            for (Path entry : entries) {
                String name = String.valueOf(entry.getFileName());
                // A directory called .env is a Python virtual environment.
                if ((DEFAULT_FILES.contains(name) || environmentOf(name).isPresent()) && !Files.isDirectory(entry)) {
                    files.add(name);
                }
            }
        } catch (IOException e) {
            throw FileInput.failure("list", directory.toString(), e);
        } catch (DirectoryIteratorException e) {
            throw FileInput.failure("list", directory.toString(), new IOException(e));
        }
        return files;
    }

    private static Optional<Path> gitRoot(Path start) {
        for (Path directory = start; directory != null; directory = directory.getParent()) {
            if (Files.exists(directory.resolve(".git"))) {
                return Optional.of(directory);
            }
        }
        return Optional.empty();
    }

    private static boolean isSafeToEnter(Path directory) {
        try {
            return Files.isReadable(directory)
                    && !Files.getPosixFilePermissions(directory).contains(PosixFilePermission.OTHERS_WRITE);
        } catch (IOException e) {
            return false;
        }
    }
}
