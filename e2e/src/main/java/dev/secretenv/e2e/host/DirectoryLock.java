package dev.secretenv.e2e.host;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/** Lets one thread of one process at a time work on a directory. It is not reentrant. */
public final class DirectoryLock {
    public interface Work<T> {
        T run() throws IOException;
    }

    // A file lock belongs to the whole process, so threads take turns before they ask for it.
    private static final ConcurrentMap<Path, Object> TURNS = new ConcurrentHashMap<>();

    private DirectoryLock() {}

    public static <T> T holding(Path directory, Work<T> work) throws IOException {
        Path file = Files.createDirectories(directory).toRealPath().resolve("lock");
        synchronized (TURNS.computeIfAbsent(file, _ -> new Object())) {
            try (var channel = FileChannel.open(file, CREATE, WRITE)) {
                if (channel.tryLock() == null) {
                    System.err.println("Waiting for another command that is using " + directory);
                    channel.lock();
                }
                return work.run();
            }
        }
    }
}
