package dev.secretenv.resolver.vault;

import static dev.secretenv.resolver.Values.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.keys.KeyLocations;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold for all the formats alike. */
class EveryFormatTest {
    private static final List<String> PARTS = List.of(
            "'",
            "\"",
            "`",
            "\\",
            "\\n",
            "$",
            "${A}",
            "#",
            " #",
            " ",
            "\t",
            "\n",
            "\r",
            "\r\n",
            "=",
            "a",
            "0",
            "\nB=1",
            "\0",
            "\u00e9",
            "\u00a0",
            "\u2028",
            "\uFEFF",
            "\uD83D\uDD11",
            "op://",
            "encrypted:",
            "ENC[",
            "export ",
            "\n#/---end xenvsync vault---/");

    private static Keyring keys;

    @BeforeAll
    static void makeKeys(@TempDir Path home) throws IOException {
        var bench = new Workbench(home);
        bench.ageKey("age");
        try {
            bench.run(
                    "sh",
                    "-c",
                    "gpg --batch --passphrase '' --quick-generate-key test@example.test future-default default never"
                            + " && gpg --armor --export-secret-keys > pgp");
        } finally {
            bench.run("gpgconf", "--kill", "all");
        }
        // With the usual places, which are empty, so that a key file beside a vault counts.
        keys = bench.keys("age")
                .and(bench.keys("pgp"))
                .and(new KeyLocations(Map.of(), home, Passphrases.NONE).allKeys(false));
    }

    static List<String> formats() {
        return Vaults.FORMATS.stream().map(Format::name).toList();
    }

    private static VaultFile create(String name, Path directory) {
        Format format = Vaults.format(name).orElseThrow();
        Access access = Access.of(keys).withPassphrases(_ -> Optional.of(SecretValue.of("phrase")));
        var file = new VaultFile("v", directory.resolve(format.usualName("")), access);
        OpenVault vault = format.create(
                "v",
                keys.recipients(new ArrayList<>()).stream()
                        .filter(format::serves)
                        .toList(),
                file.access());
        vault.set(Map.of("FIRST", SecretValue.of("first")));
        assertThat(file.create(vault)).isTrue();
        return file;
    }

    private static SecretValue randomValue(Random random) {
        var bytes = new ByteArrayOutputStream();
        for (int parts = random.nextInt(6); parts > 0; parts--) {
            int part = random.nextInt(PARTS.size() + 1);
            bytes.writeBytes(
                    part < PARTS.size()
                            ? PARTS.get(part).getBytes(StandardCharsets.UTF_8)
                            : new byte[] {(byte) random.nextInt(256)});
        }
        return SecretValue.of(bytes.toByteArray());
    }

    @ParameterizedTest
    @MethodSource("formats")
    void anyValueSurvivesByteForByteOrIsRefusedByName(String format, @TempDir Path directory) throws IOException {
        VaultFile file = create(format, directory);
        byte[] clean = Files.readAllBytes(file.path());
        var random = new Random(1);
        // Each of amulet's values costs a 64 MiB key derivation.
        int tries = format.equals("amulet") ? 8 : 250;
        int survived = 0;
        for (int i = 0; i < tries; i++) {
            Map<String, SecretValue> values = new LinkedHashMap<>();
            values.put("SUBJECT", randomValue(random));
            if (tries > 8) {
                values.put("LAST", SecretValue.of("last"));
            }
            try {
                file.edit((_, vault) -> vault.set(values));
            } catch (ProblemException e) {
                assertThat(e.problems()).extracting(Problem::reason).containsOnly(Reason.INVALID_VALUE);
                assertThat(e.problems().getFirst().cause()).contains("SUBJECT");
                assertThat(file.path()).hasBinaryContent(clean);
                continue;
            }
            values.put("FIRST", SecretValue.of("first"));
            assertThat(file.open().values()).as("try %d", i).isEqualTo(values);
            Files.write(file.path(), clean);
            survived++;
        }
        assertThat(survived).isGreaterThan(tries / 2);
    }

    @ParameterizedTest
    @MethodSource("formats")
    void itCanDoWhatItSaysItCan(String format, @TempDir Path directory) {
        VaultFile file = create(format, directory);
        Vault vault = file.read();
        OpenVault open = vault.open(file.access());
        assertThat(vault.format().name()).isEqualTo(format);
        Map.of(
                        Ability.RECIPIENTS, OpenVault.Shared.class,
                        Ability.ROTATION, OpenVault.Rotatable.class,
                        Ability.HISTORY, OpenVault.Versioned.class,
                        Ability.ACCESS_PER_SECRET, OpenVault.PerSecret.class)
                .forEach((ability, type) -> assertThat(type.isInstance(open))
                        .as("%s", ability)
                        .isEqualTo(vault.abilities().contains(ability)));
        assertThat(file.edit((_, same) -> same.set(Map.of("FIRST", SecretValue.of("first")))))
                .isFalse();
    }

    @ParameterizedTest
    @MethodSource("formats")
    void twoBranchesMergeValueByValue(String format, @TempDir Path directory) throws IOException {
        VaultFile file = create(format, directory);
        file.edit((_, vault) -> vault.set(Map.of("GONE", SecretValue.of("gone"))));
        byte[] base = Files.readAllBytes(file.path());
        file.edit((_, vault) -> vault.set(Map.of("OURS", SecretValue.of("ours"), "BOTH", SecretValue.of("ours"))));
        byte[] ours = Files.readAllBytes(file.path());
        Files.write(file.path(), base);
        file.edit((_, vault) -> {
            vault.set(Map.of("FIRST", SecretValue.of("theirs"), "BOTH", SecretValue.of("theirs")));
            vault.unset("GONE");
        });

        Merged merged = VaultMerge.merge("v", base, ours, Files.readAllBytes(file.path()), file.access(), _ -> false);
        Files.write(file.path(), merged.content());
        assertThat(merged.conflicts()).singleElement().asString().contains("BOTH");
        assertThat(file.open().values())
                .isEqualTo(Map.of(
                        "FIRST",
                        SecretValue.of("theirs"),
                        "OURS",
                        SecretValue.of("ours"),
                        "BOTH",
                        SecretValue.of("ours")));
    }

    @ParameterizedTest
    @MethodSource("formats")
    void aRenameLosesNoValue(String format, @TempDir Path directory) {
        VaultFile file = create(format, directory);
        refusal(Reason.INVALID_NAME, () -> file.edit((_, vault) -> vault.rename("FIRST", "FIRST")));
        refusal(Reason.NAME_NOT_FOUND, () -> file.edit((_, vault) -> vault.rename("ABSENT", "NEW")));
        file.edit((_, vault) -> vault.rename("FIRST", "NEW"));
        assertThat(file.open().values()).isEqualTo(Map.of("NEW", SecretValue.of("first")));
    }
}
