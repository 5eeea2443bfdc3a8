package dev.secretenv.resolver.vault;

import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.revealed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Corpus;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Values;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ToolsCorpusTest {
    private static final Map<String, Reason> REFUSALS = Map.ofEntries(
            Map.entry("xenvsync/bad-v1-no-footer", Reason.INVALID_VAULT),
            Map.entry("xenvsync/bad-v2-ciphertext", Reason.VAULT_TAMPERED),
            Map.entry("amulet/bad-truncated", Reason.INVALID_VAULT),
            Map.entry("amulet/bad-unknown-flag", Reason.INVALID_VAULT),
            Map.entry("dotenv-vault/bad-no-environment", Reason.INVALID_KEY),
            Map.entry("dotenv-vault/bad-short-key", Reason.INVALID_KEY),
            Map.entry("dotenv-vault/bad-unknown-environment", Reason.NOT_FOUND),
            Map.entry("dotenvx/bad-ciphertext", Reason.VAULT_TAMPERED),
            Map.entry("dotenvx/bad-point", Reason.INVALID_VAULT),
            Map.entry("dotenvx/bad-truncated", Reason.INVALID_VAULT));

    @TestFactory
    Stream<DynamicTest> xenvsync() throws IOException {
        return Corpus.tests("xenvsync", directory -> {
            String key = Files.exists(directory.resolve("identity")) ? "identity" : ".xenvsync.key";
            for (String environment : List.of("", ".staging", ".production")) {
                if (environment.isEmpty() || Files.exists(directory.resolve("expected" + environment + ".json"))) {
                    check(directory, ".env" + environment + ".vault", key, environment);
                }
            }
            if (Files.exists(directory.resolve("members"))) {
                try (Stream<Path> members = Files.list(directory.resolve("members"))) {
                    for (Path member : members.toList()) {
                        check(directory, ".env.vault", member.toString(), "");
                    }
                }
            }
        });
    }

    @TestFactory
    Stream<DynamicTest> amulet() throws IOException {
        return Corpus.tests("amulet", directory -> check(directory, "amulet.vault", "none", ""));
    }

    @TestFactory
    Stream<DynamicTest> dotenvVault() throws IOException {
        return Corpus.tests("dotenv-vault", directory -> check(directory, ".env.vault", "dotenv-key.txt", ""));
    }

    @TestFactory
    Stream<DynamicTest> dotenvx() throws IOException {
        return Corpus.tests("dotenvx", directory -> {
            check(directory, Files.exists(directory.resolve(".env")) ? ".env" : ".env.production", ".env.keys", "");
        });
    }

    private static void check(Path directory, String vault, String key, String environment) throws IOException {
        Function<String, Optional<byte[]>> files = name -> FileInput.readIfPresent(name, directory.resolve(name));
        Supplier<Map<String, String>> read = () -> {
            Passphrases passphrases = _ -> files.apply("passphrase").map(SecretValue::of);
            Access access = Access.of(files.apply(key)
                            .map(content -> Keyring.read(key, content, passphrases))
                            .orElse(Keyring.of(List.of())))
                    .withPassphrases(passphrases)
                    .withMachineId(() -> files.apply("machine-id").map(Values::text));
            return revealed(new VaultFile(vault, directory.resolve(vault), access)
                    .open()
                    .values());
        };
        Optional<byte[]> expected = files.apply("expected" + environment + ".json");
        if (expected.isPresent()) {
            assertThat(read.get()).isEqualTo(Corpus.json(expected.get()));
        } else {
            String name = directory.getParent().getFileName() + "/" + directory.getFileName();
            assertThat(refusal(REFUSALS.getOrDefault(name, Reason.NO_MATCHING_KEY), read::get))
                    .doesNotContain("fake");
        }
    }
}
