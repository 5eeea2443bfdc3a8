package dev.secretenv.e2e.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.e2e.host.FileTrees;
import dev.secretenv.e2e.host.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;

/** A cluster's files. The directory's path is the cluster's identity. */
record ClusterDirectory(Path root) {
    private static final List<String> CONTENT = List.of("kubeconfig", "bin", "pki", "node", "api", "kubectl-cache");

    static ClusterDirectory at(Path path) throws IOException {
        return new ClusterDirectory(Files.createDirectories(path).toRealPath());
    }

    /** Names the cluster's cgroups or container, and marks its processes. */
    String name() {
        return "secretenv-" + FileTrees.sha256(root.toString().getBytes(UTF_8)).substring(0, 12);
    }

    Path kubeconfig() {
        return root.resolve("kubeconfig");
    }

    Path bin() {
        return root.resolve("bin");
    }

    Path log(String program) {
        return root.resolve("logs").resolve(program + ".log");
    }

    Path privateDirectory(String child) throws IOException {
        return Files.createDirectories(
                root.resolve(child),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    /** Kept outside the directory, so that a cluster can still be stopped after its directory was deleted. */
    Path record(String key) {
        return records().resolve(key);
    }

    Optional<String> recall(String key) throws IOException {
        return Files.exists(record(key))
                ? Optional.of(Files.readString(record(key)).strip())
                : Optional.empty();
    }

    void remember(String key, String value) throws IOException {
        Files.createDirectories(records());
        Files.writeString(record(key), value);
    }

    /** Makes the directory ready for a new cluster. */
    void prepare() throws IOException {
        if (!isOurs()) {
            try (var entries = Files.list(root)) {
                if (entries.anyMatch(entry -> !entry.endsWith("lock"))) {
                    throw new SetupException(root + " holds other files; give the cluster a new or empty directory");
                }
            }
            Files.createFile(marker());
        }
        FileTrees.delete(root.resolve("logs"));
        privateDirectory("logs");
    }

    /** Deletes all but the logs, which may explain a failure. */
    void clear() throws IOException {
        FileTrees.delete(records());
        if (isOurs()) {
            for (String child : CONTENT) {
                FileTrees.delete(root.resolve(child));
            }
        }
    }

    // A mistyped directory must not lose its `bin` or its `kubeconfig`.
    private boolean isOurs() {
        return Files.exists(marker());
    }

    private Path marker() {
        return root.resolve(".test-cluster");
    }

    private Path records() {
        String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
        String cache = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
        return Path.of(cache.isEmpty() ? home + "/.cache" : cache, "secretenv", "clusters", name());
    }
}
