package dev.secretenv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs the stories in {@code src/test/transcripts}. {@code file NAME:} writes the indented lines below it. {@code $ LINE}
 * runs in bash, and must give exactly the {@code stdout:} and {@code stderr:} lines and the {@code exit:} status below
 * it; what is not listed must be empty, or 0. {@code <*>} stands for any text on one line. Standard error must never
 * hold a private key, or a value spelled with "canary".
 */
@Execution(ExecutionMode.CONCURRENT)
class TranscriptsIT {
    private static final Path STORIES = Path.of("src/test/transcripts");

    static List<String> stories() throws IOException {
        try (Stream<Path> files = Files.list(STORIES)) {
            return files.map(file -> file.getFileName().toString()).sorted().toList();
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("stories")
    void goesAsWritten(String story, @TempDir Path directory) throws Exception {
        var sandbox = new Sandbox(directory);
        Deque<String> lines = new ArrayDeque<>(Files.readAllLines(STORIES.resolve(story)));
        while (!lines.isEmpty()) {
            String line = lines.remove();
            if (line.startsWith("file ")) {
                Path file = sandbox.project.resolve(line.substring("file ".length(), line.length() - 1));
                Files.createDirectories(file.getParent());
                Files.write(file, take(lines, "    "));
            } else if (line.startsWith("$ ")) {
                check(story + ": " + line, sandbox.run(line.substring(2)), lines);
            } else {
                assertThat(line).as("a line of %s", story).matches("|#.*");
            }
        }
    }

    private static void check(String where, Sandbox.Result result, Deque<String> lines) {
        String output = new String(result.output(), UTF_8);
        String all = where + "\n" + output + result.errors();
        assertThat(result.errors()).as(all).doesNotContain("canary").doesNotContain("AGE-SECRET-KEY-1");
        assertThat(output.isEmpty() || output.endsWith("\n") ? output : output + "\n")
                .as(all)
                .matches(pattern(take(lines, "stdout: ")));
        assertThat(result.errors()).as(all).matches(pattern(take(lines, "stderr: ")));
        List<String> exit = take(lines, "exit: ");
        assertThat(result.status()).as(all).isEqualTo(exit.isEmpty() ? 0 : Integer.parseInt(exit.getFirst()));
    }

    private static List<String> take(Deque<String> lines, String prefix) {
        var taken = new ArrayList<String>();
        while (!lines.isEmpty() && lines.peek().startsWith(prefix)) {
            taken.add(lines.remove().substring(prefix.length()));
        }
        return taken;
    }

    private static String pattern(List<String> lines) {
        return lines.stream()
                .map(line -> Pattern.quote(line).replace("<*>", "\\E.*\\Q") + "\n")
                .collect(joining());
    }
}
