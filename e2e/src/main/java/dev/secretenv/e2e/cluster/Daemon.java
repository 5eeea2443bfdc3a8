package dev.secretenv.e2e.cluster;

import dev.secretenv.e2e.host.Command;
import dev.secretenv.e2e.host.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A process that outlives this one. Its arguments must hold the cluster's name: that is how a recorded process id
 * is told from one that the system has since given to a stranger.
 */
record Daemon(ClusterDirectory directory, String program) {
    // In its own session or process group, so that Ctrl-C in the terminal that started it does not reach it.
    private static final String DETACH = """
            exec </dev/null >>"$2" 2>&1
            if command -v setsid >/dev/null; then setsid "${@:3}" & else set -m; nohup "${@:3}" & fi
            echo $! >"$1"
            """;

    /** Starts it with PATH and the given variables, and no others. */
    void start(List<?> command, Map<String, String> environment) throws IOException {
        Command.of("bash", "-c", DETACH, "detach", directory.record(program + ".pid"), log())
                .with(command.toArray())
                .environment(variables -> {
                    variables.keySet().retainAll(List.of("PATH"));
                    variables.putAll(environment);
                })
                .run();
    }

    Optional<ProcessHandle> process() throws IOException {
        return recorded()
                .filter(process -> process.info().commandLine().orElse("").contains(directory.name()));
    }

    boolean isRunning() throws IOException {
        return process().isPresent();
    }

    /** Waits for something that this process brings about, and gives up at once if it ends. */
    void await(String what, Wait.Condition condition) throws IOException {
        Wait.until(what + " (see " + log() + ")", () -> {
            // Not by its arguments, which cannot be read while it replaces its program.
            if (recorded().isEmpty()) {
                throw new SetupException("%s ended. The end of %s:%n%s".formatted(program, log(), endOfLog()));
            }
            return condition.holds();
        });
    }

    /** Nothing that it holds is worth a graceful end. */
    void stop() throws IOException {
        Optional<ProcessHandle> process = process();
        if (process.isEmpty()) {
            return;
        }
        List<ProcessHandle> family =
                Stream.concat(process.stream(), process.get().children()).toList();
        process.get().destroyForcibly();
        // An ended process stays in the process list until init reaps it, which a container's init may never do.
        Instant patience = Instant.now().plusSeconds(5);
        Wait.until(
                program + " to end",
                () -> !isRunning()
                        && (family.stream().noneMatch(ProcessHandle::isAlive)
                                || Instant.now().isAfter(patience)));
    }

    Path log() {
        return directory.log(program);
    }

    private Optional<ProcessHandle> recorded() throws IOException {
        return directory
                .recall(program + ".pid")
                .filter(pid -> pid.matches("[0-9]+"))
                .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)));
    }

    private String endOfLog() throws IOException {
        List<String> lines = Files.readAllLines(log());
        return String.join("\n", lines.subList(Math.max(0, lines.size() - 20), lines.size()));
    }
}
