package dev.secretenv.resolver.dotenv;

import static dev.secretenv.resolver.Values.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Corpus;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.Warning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class DotenvCorpusTest {
    @TestFactory
    Stream<DynamicTest> everyCaseGivesItsExpectedResult() throws IOException {
        return Corpus.tests("dotenv", directory -> {
            byte[] input = Files.readAllBytes(directory.resolve("input.env"));
            if (Files.exists(directory.resolve("expected-error.txt"))) {
                assertRefused(input, Files.readAllLines(directory.resolve("expected-error.txt")));
                return;
            }
            EnvFile file = EnvFile.parse("f", input);
            assertThat(EnvFileTest.values(file))
                    .isEqualTo(Corpus.json(Files.readAllBytes(directory.resolve("expected.json"))));
            assertThat(file.warnings()).containsExactlyInAnyOrderElementsOf(warnings(directory));
        });
    }

    private static void assertRefused(byte[] input, List<String> expected) {
        if (expected.getFirst().equals("bad-encoding")) {
            assertThat(refusal(Reason.UNREADABLE_TEXT, () -> EnvFile.parse("f", input)))
                    .contains("bad encoding");
        } else {
            assertThat(refusal(Reason.INVALID_ENV_FILE, () -> EnvFile.parse("f", input)))
                    .contains(expected.get(1).replace("line ", "f:") + ": "
                            + SyntaxError.valueOf(constant(expected.getFirst())).cause);
        }
    }

    private static List<Warning> warnings(Path directory) throws IOException {
        Path file = directory.resolve("expected-warnings.txt");
        return (Files.exists(file) ? Files.readAllLines(file) : List.<String>of())
                .stream()
                        .map(line -> line.split(" "))
                        .map(words ->
                                Doubt.valueOf(constant(words[2])).about("f", Integer.parseInt(words[0]), words[1]))
                        .toList();
    }

    private static String constant(String name) {
        return name.toUpperCase(Locale.ROOT).replace('-', '_');
    }
}
