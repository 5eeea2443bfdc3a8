package dev.secretenv.resolver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.function.ThrowingConsumer;

/** Cases that other tools made, read in place from beside the checkout when they are there. */
public final class Corpus {
    private Corpus() {}

    public static Stream<DynamicTest> tests(String name, ThrowingConsumer<Path> test) throws IOException {
        Path directory = Path.of(System.getProperty("secretenv.checkout"), "../shared/corpus", name);
        assumeTrue(Files.isDirectory(directory), "there is no corpus beside this checkout");
        List<Path> cases;
        try (Stream<Path> entries = Files.list(directory)) {
            cases = entries.filter(path -> Files.isDirectory(path)
                            || !path.getFileName().toString().contains("."))
                    .sorted()
                    .toList();
        }
        assertThat(cases).isNotEmpty();
        return DynamicTest.stream(cases.stream(), path -> path.getFileName().toString(), test);
    }

    public static Map<String, String> json(byte[] content) throws IOException {
        return new ObjectMapper().readValue(content, new TypeReference<LinkedHashMap<String, String>>() {});
    }
}
