package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.file.FileInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files in a vault's directory, where some tools keep its key or its roster. A vault in a cluster has none. */
public final class Neighbours {
    public static final Neighbours NONE = new Neighbours(null);

    private final @Nullable Path vault;

    private Neighbours(@Nullable Path vault) {
        this.vault = vault;
    }

    static Neighbours of(Path vault) {
        return new Neighbours(vault.toAbsolutePath());
    }

    /** The vault's own file name; empty if it is no file. */
    public String ownName() {
        return vault == null ? "" : String.valueOf(vault.getFileName());
    }

    /** When the vault's own file was last written or checked out; nothing if there is none. */
    public Optional<Instant> ownTime() {
        try {
            return vault == null
                    ? Optional.empty()
                    : Optional.of(Files.getLastModifiedTime(vault).toInstant());
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            throw FileInput.failure("read", ownName(), e);
        }
    }

    /** Nothing if it is definitely not there. Never the vault itself, whose lock this would release. */
    public Optional<byte[]> read(String name) {
        return vault == null || name.equals(ownName())
                ? Optional.empty()
                : FileInput.readIfPresent(name, vault.resolveSibling(name));
    }

    /** The names of the files, sorted, less pipes, which would block a reader, and any name of the vault itself. */
    public List<String> names() {
        if (vault == null) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(vault.resolveSibling(""))) {
            return files.filter(file -> Files.isRegularFile(file) && !isSameFile(file, vault))
                    .map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> !name.equals(ownName()))
                    .sorted()
                    .toList();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw FileInput.failure("list", "the directory of " + ownName(), e);
        }
    }

    private static boolean isSameFile(Path one, Path other) {
        try {
            return Files.isSameFile(one, other);
        } catch (IOException e) {
            // One of them is not there.
            return false;
        }
    }
}
