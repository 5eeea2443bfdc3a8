package dev.secretenv.resolver.file;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;

/** Reads a whole file, within the size limit, and keeps "not there" apart from "could not be read". */
public final class FileInput {
    private FileInput() {}

    public static byte[] read(String origin, Path file) {
        return readIfPresent(origin, file).orElseThrow(() -> notFound(origin));
    }

    /** Empty only if the file is definitely not there. A link that leads nowhere is a failure. */
    public static Optional<byte[]> readIfPresent(String origin, Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Optional.of(read(origin, in));
        } catch (NoSuchFileException e) {
            if (Files.isSymbolicLink(file)) {
                throw danglingLink(origin);
            }
            return Optional.empty();
        } catch (IOException e) {
            throw failure("read", origin, e);
        }
    }

    /** Reads to the end, and leaves the stream open. */
    public static byte[] read(String origin, InputStream in) {
        try {
            return readOrThrow(origin, in);
        } catch (IOException e) {
            throw failure("read", origin, e);
        }
    }

    /** For a stream that a library decodes, whose exceptions must not be shown. */
    public static byte[] readOrThrow(String origin, InputStream in) throws IOException {
        byte[] content = in.readNBytes(Limits.FILE_BYTES + 1);
        Limits.checkSize(origin, content.length);
        return content;
    }

    public static ProblemException notFound(String origin) {
        return new ProblemException(Reason.NOT_FOUND, origin + " does not exist", "check the path");
    }

    static ProblemException danglingLink(String origin) {
        return new ProblemException(
                Reason.UNAVAILABLE, origin + " is a link that leads nowhere", "mend the link, or remove it");
    }

    /** Gives the system's own reason, which never holds a file's content. */
    public static ProblemException failure(String verb, String origin, IOException e) {
        String why = switch (e) {
            case AccessDeniedException _ -> "permission denied";
            case NoSuchFileException _ -> "no such file or directory";
            case FileSystemException other -> other.getReason();
            default -> e.getMessage();
        };
        return new ProblemException(
                Reason.UNAVAILABLE,
                "cannot " + verb + " " + origin + ": " + Objects.requireNonNullElse(why, "input/output error"),
                "check the path, its permissions and the disk's free space");
    }
}
