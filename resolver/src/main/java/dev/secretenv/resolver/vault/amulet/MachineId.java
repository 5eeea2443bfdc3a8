package dev.secretenv.resolver.vault.amulet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.file.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What amulet locks an entry to. */
public final class MachineId {
    private MachineId() {}

    /** Nothing if the machine has none, as in most containers. On macOS this runs {@code ioreg}. */
    public static Optional<String> ofThisMachine() {
        if (System.getProperty("os.name", "").startsWith("Mac")) {
            return Program.find("ioreg", Map.of("PATH", "/usr/sbin"))
                    .map(ioreg -> ioreg.run(List.of("-rd1", "-c", "IOPlatformExpertDevice"), new byte[0]))
                    .flatMap(result -> inIoregOutput(new String(result.output(), UTF_8)));
        }
        return inFirstOf(List.of(Path.of("/etc/machine-id"), Path.of("/var/lib/dbus/machine-id")));
    }

    static Optional<String> inFirstOf(List<Path> files) {
        return files.stream()
                .filter(Files::exists)
                .map(file -> new String(FileInput.read(file.toString(), file), UTF_8).strip())
                .filter(id -> !id.isEmpty())
                .findFirst();
    }

    static Optional<String> inIoregOutput(String output) {
        return output.lines()
                .map(line -> line.split("\""))
                .filter(parts -> parts.length > 3 && parts[1].equals("IOPlatformUUID"))
                .map(parts -> parts[3])
                .findFirst();
    }
}
