package dev.secretenv.resolver.vault.sops;

import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.revealed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Corpus;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Vault;
import dev.secretenv.resolver.vault.Vaults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SopsCorpusTest {
    private static final Map<String, String> CAUSES = Map.of(
            "no-key", "it is encrypted for",
            "value-auth", "does not decrypt",
            "not-encrypted", "is not encrypted",
            "mac", "does not match its MAC");

    @TestFactory
    Stream<DynamicTest> everyCaseGivesItsExpectedResult() throws IOException {
        return Corpus.tests("sops", directory -> {
            Path file = first(directory, "secrets.env", "secrets.yaml", "secrets.json", "secrets.bin");
            Path key = first(directory, "age-keys.txt", "pgp-secret-key.asc", "ssh-key");
            Keyring keys = Keyring.read("key", Files.readAllBytes(key));
            Vault vault = Vaults.parse(file.getFileName().toString(), Files.readAllBytes(file));
            if (Files.exists(directory.resolve("expected-error.txt"))) {
                String kind = Files.readAllLines(directory.resolve("expected-error.txt"))
                        .getFirst();
                Reason reason = kind.equals("no-key") ? Reason.NO_MATCHING_KEY : Reason.VAULT_TAMPERED;
                assertThat(refusal(reason, () -> vault.open(Access.of(keys)))).contains(CAUSES.get(kind));
                return;
            }
            Map<String, SecretValue> values = vault.open(Access.of(keys)).values();
            if (file.endsWith("secrets.bin")) {
                assertThat(values).containsOnlyKeys("data");
                values = Map.of(
                        "data",
                        SecretValue.of(
                                Base64.getEncoder().encode(values.get("data").reveal())));
            }
            assertThat(revealed(values)).isEqualTo(Corpus.json(Files.readAllBytes(directory.resolve("expected.json"))));
        });
    }

    private static Path first(Path directory, String... names) {
        return Stream.of(names)
                .map(directory::resolve)
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
    }
}
