package dev.secretenv.resolver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.keys.Keyring;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A directory that is also the home of the real tools run in it. A tool that is missing fails the test. */
public final class Workbench {
    public final Path directory;
    public final Map<String, String> environment = new HashMap<>();

    public Workbench(Path directory) {
        this.directory = directory;
        environment.put("PATH", System.getenv("PATH"));
        environment.put("HOME", directory.toString());
        environment.put("SOPS_DISABLE_VERSION_CHECK", "true");
    }

    public String run(String... command) {
        try {
            Path errors = Files.createTempFile(directory, "errors", ".txt");
            var builder =
                    new ProcessBuilder(command).directory(directory.toFile()).redirectError(errors.toFile());
            builder.environment().clear();
            builder.environment().putAll(environment);
            Process process = builder.start();
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.waitFor())
                    .as("%s: %s", List.of(command), Files.readString(errors))
                    .isZero();
            return output;
        } catch (IOException | InterruptedException e) {
            throw new AssertionError("cannot run " + command[0] + "; `make test` provides it", e);
        }
    }

    /** Makes a key with the real age-keygen, and gives its recipient. */
    public String ageKey(String file) {
        run("age-keygen", "-o", file);
        return run("age-keygen", "-y", file).strip();
    }

    /** Makes a key with the real ssh-keygen, and gives its public line. */
    public String sshKey(String file, String type, String passphrase) throws IOException {
        run("ssh-keygen", "-q", "-t", type, "-a", "2", "-N", passphrase, "-C", "a comment", "-f", file);
        return read(file + ".pub").strip();
    }

    public Keyring keys(String file) throws IOException {
        return Keyring.read(file, bytes(file));
    }

    public Path write(String file, String text) throws IOException {
        return write(file, text.getBytes(UTF_8));
    }

    public Path write(String file, byte[] content) throws IOException {
        Files.createDirectories(directory.resolve(file).getParent());
        return Files.write(directory.resolve(file), content);
    }

    public String read(String file) throws IOException {
        return Files.readString(directory.resolve(file));
    }

    public byte[] bytes(String file) throws IOException {
        return Files.readAllBytes(directory.resolve(file));
    }
}
