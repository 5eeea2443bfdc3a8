package dev.secretenv.injector.wrapper;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs the real binary over volumes laid out as the kubelet does. Strings hold one byte in each character. */
final class Wrapper {
    static final Path BINARY = Path.of("target/wrapper/exec").toAbsolutePath();
    static final String CANARY = "canary-7f3a";

    final Map<String, String> environment = new HashMap<>();
    final Path log;

    private final Path directory;
    private final List<String> volumes = new ArrayList<>();
    private int versions;

    record Result(int status, String out, String err) {
        /** For a program that printed its environment with NULs between the variables. */
        List<String> variables() {
            assertThat(status).as(err).isZero();
            return List.of(out.split("\0"));
        }
    }

    Wrapper(Path directory) throws IOException {
        this.directory = directory;
        log = Files.createFile(directory.resolve("termination-log"));
        environment.put("SECRETENV_EXEC_LOG", log.toString());
    }

    /** Mounts a Secret, or swaps in a new version of it. Returns the version's directory. */
    Path mount(String name, Map<String, String> values) throws IOException {
        Path volume = directory.resolve("values").resolve(name);
        Path version = Files.createDirectories(volume.resolve("..version_" + ++versions));
        for (var value : values.entrySet()) {
            Files.writeString(version.resolve(value.getKey()), value.getValue(), ISO_8859_1);
        }
        Path link = Files.createSymbolicLink(volume.resolve("..data_tmp"), version.getFileName());
        Files.move(link, volume.resolve("..data"), StandardCopyOption.ATOMIC_MOVE);
        if (!volumes.contains(volume.toString())) {
            volumes.add(volume.toString());
        }
        environment.put("SECRETENV_EXEC_VALUES", String.join(",", volumes));
        return version;
    }

    Result printEnvironment() throws Exception {
        return run("--", "/usr/bin/env", "-0");
    }

    Result run(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(BINARY.toString()));
        command.addAll(List.of(arguments));
        return finish(start(command.toArray(String[]::new)));
    }

    Result shell(String script) throws Exception {
        return finish(start("/bin/sh", "-c", script, BINARY.toString()));
    }

    Process start(String... command) throws IOException {
        var builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectOutput(directory.resolve("out").toFile())
                .redirectError(directory.resolve("err").toFile());
        builder.environment().clear();
        builder.environment().putAll(environment);
        return builder.start();
    }

    /** Also holds every run to the rule that no message shows a value. */
    Result finish(Process process) throws Exception {
        try {
            assertThat(process.waitFor(1, TimeUnit.MINUTES)).as("it ends").isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        String err = Files.readString(directory.resolve("err"), ISO_8859_1);
        assertThat(err + Files.readString(log, ISO_8859_1)).doesNotContain(CANARY);
        return new Result(process.exitValue(), Files.readString(directory.resolve("out"), ISO_8859_1), err);
    }
}
