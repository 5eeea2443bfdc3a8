package dev.secretenv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Files that the five other tools made, through the command, read in place from beside the checkout. */
class FormatsCorpusIT {
    private static final Path CORPUS = Path.of(System.getProperty("secretenv.checkout"), "../shared/corpus");
    private static final List<String> KEYS =
            List.of(".xenvsync.key", "identity", "identity.asc", "dotenv-key.txt", ".env.keys");

    /** Where dotsecenv gives a reader who was removed the value from before, by case and key. We refuse those. */
    private static final Map<String, String> STALE = Map.of(
            "v2-history-revoked/members/mallory.asc",
            "API_TOKEN",
            "v2-history-revoked/members/alice.asc",
            "team::NARROWED",
            "v2-history-revoked/identity.asc",
            "team::NARROWED");

    private final ObjectMapper json = new ObjectMapper();
    private Sandbox sandbox;

    @TestFactory
    List<DynamicTest> everyCaseGivesItsExpectedResult(@TempDir Path directory) throws Exception {
        assumeTrue(Files.isDirectory(CORPUS), "there is no corpus beside this checkout");
        sandbox = new Sandbox(directory);
        var tests = new ArrayList<DynamicTest>();
        for (String tool : List.of("xenvsync", "dotsecenv", "amulet", "dotenv-vault", "dotenvx")) {
            for (Path each : list(CORPUS.resolve(tool))) {
                if (Files.isDirectory(each)) {
                    tests.add(DynamicTest.dynamicTest(tool + "/" + each.getFileName(), () -> check(each)));
                }
            }
        }
        assertThat(tests).hasSizeGreaterThan(50);
        return tests;
    }

    private void check(Path directory) throws Exception {
        String key = KEYS.stream()
                .filter(name -> Files.exists(directory.resolve(name)))
                .findFirst()
                .orElse("");
        // The later of two vaults wins here, and the first in dotsecenv.
        String vaults = Files.exists(directory.resolve("vault2"))
                ? "vault2 --vault vault"
                : Stream.of("amulet.vault", "vault", ".env.vault", ".env", ".env.production")
                        .filter(name -> Files.exists(directory.resolve(name)))
                        .findFirst()
                        .orElseThrow();
        if (Files.exists(directory.resolve("expected-error.txt"))) {
            Sandbox.Result result = run(directory, "export --format json", vaults, key);
            assertThat(result.status()).as(result.errors()).isOne();
            assertThat(result.output()).isEmpty();
            assertThat(result.errors()).contains("secretenv: hint: ").doesNotContain("fake-", "internal error");
            return;
        }
        expect(directory, vaults, key, "expected.json");
        for (Path file : list(directory)) {
            String name = file.getFileName().toString();
            if (name.matches("expected\\.\\w+\\.json")) {
                expect(directory, ".env." + name.split("\\.")[1] + ".vault", key, name);
            }
        }
        for (Path file :
                Files.exists(directory.resolve("members")) ? list(directory.resolve("members")) : List.<Path>of()) {
            String member = "members/" + file.getFileName();
            if (!member.endsWith(".json")) {
                expect(
                        directory,
                        vaults,
                        member,
                        member.endsWith(".asc") ? member.replace(".asc", ".expected.json") : "expected.json");
            }
        }
    }

    private void expect(Path directory, String vaults, String key, String expectedFile) throws Exception {
        var expected =
                (ObjectNode) json.readTree(directory.resolve(expectedFile).toFile());
        String stale = STALE.get(directory.getFileName() + "/" + key);
        if (stale != null) {
            assertThat(expected.remove(stale)).isNotNull();
            Sandbox.Result get = run(directory, "get " + stale, vaults, key);
            assertThat(get.status()).isOne();
            assertThat(get.output()).isEmpty();
            assertThat(get.errors()).contains(stale).doesNotContain("is not set");
            if (expected.isEmpty()) {
                // With nothing left to read, it is like having no key.
                assertThat(run(directory, "export --format json", vaults, key).status())
                        .isOne();
                return;
            }
        }
        Sandbox.Result result = run(directory, "export --format json", vaults, key);
        assertThat(result.status()).as("%s: %s", key, result.errors()).isZero();
        assertThat(json.readTree(new String(result.output(), UTF_8))).as(key).isEqualTo(expected);
    }

    private Sandbox.Result run(Path directory, String command, String vaults, String key) throws Exception {
        return sandbox.run("cd '%s' && secretenv %s --vault %s %s %s %s"
                .formatted(
                        directory,
                        command,
                        vaults,
                        key.isEmpty() ? "" : "--key " + key,
                        Files.exists(directory.resolve("passphrase")) ? "--passphrase-file passphrase" : "",
                        Files.exists(directory.resolve("machine-id")) ? "--machine-id-file machine-id" : ""));
    }

    private static List<Path> list(Path directory) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.sorted().toList();
        }
    }
}
