package dev.secretenv.resolver.vault.sops;

import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.secret;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.KeyLocations;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Vaults;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whom files are encrypted for: .sops.yaml, key groups, and SSH and PGP keys, beside the real sops and gpg. */
class SopsRecipientsTest extends WithRealSops {
    private static final Map<String, String> VALUES = Map.of("A", "canary");

    @AfterEach
    void stopOurAgent() {
        if (Files.exists(bench.directory.resolve(".gnupg"))) {
            bench.run("gpgconf", "--kill", "all");
        }
    }

    private CreationRule rule(String file) {
        return SopsConfig.ruleFor(bench.directory.resolve(file), bench.directory, bench.environment)
                .orElseThrow();
    }

    private void create(String file) throws IOException {
        bench.write(file, SopsVault.create(file, rule(file), keys).save());
        edit(file, vault -> vault.set(secret("A", "canary")));
    }

    private void createWithSops(String file) throws IOException {
        bench.write(file, file.endsWith(".env") ? "A=canary\n" : "A: canary\n");
        bench.run("sops", "encrypt", "-i", file);
    }

    @ParameterizedTest
    @ValueSource(strings = {"env", "yaml"})
    void anyTwoOfThreeGroupsOpenWhatEitherToolWrote(String ending) throws IOException {
        bench.write(".sops.yaml", """
                creation_rules:
                  - shamir_threshold: 2
                    key_groups:
                      - age: [%s]
                      - merge:
                          - age: [%s]
                      - age: [%s]
                """.formatted(bench.ageKey("k0"), bench.ageKey("k1"), bench.ageKey("k2")));
        keys = bench.keys("k0").and(bench.keys("k1"));
        create("ours." + ending);
        createWithSops("theirs." + ending);
        edit("ours." + ending, OpenSops::rotate);
        for (int missing = 0; missing < 3; missing++) {
            bench.write("key.txt", bench.read("k" + (missing + 1) % 3) + bench.read("k" + (missing + 2) % 3));
            keys = bench.keys("key.txt");
            assertThat(theirs("ours." + ending)).isEqualTo(VALUES);
            assertThat(ours("theirs." + ending)).isEqualTo(VALUES);
        }
        Recipient other = Recipient.parseAge("", recipient);
        refusal(Reason.UNSUPPORTED, () -> edit("ours." + ending, vault -> vault.addRecipient(other, "")));
        keys = bench.keys("k2");
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> ours("ours." + ending)))
                .contains("needs keys of 2 key groups, and those at hand open 1");
    }

    @Test
    void theFirstMatchingRuleShapesANewFile() throws IOException {
        String ssh = bench.sshKey("id", "ed25519", "");
        bench.write(".sops.yaml", """
                people:
                  - &me %s
                  - &base {mac_only_encrypted: true, unencrypted_regex: ^PUBLIC_}
                creation_rules:
                  - path_regex: ^other/
                    kms: arn:aws:kms:x
                  - path_regex: ^app/.*\\.env$
                    <<: *base
                    age:
                      - *me
                      - %s
                """.formatted(recipient, ssh));
        create("app/v.env");
        assertThat(bench.read("app/v.env")).contains("sops_mac_only_encrypted=true", "sops_unencrypted_regex=^PUBLIC_");
        assertThat(theirs("app/v.env")).isEqualTo(VALUES);
        bench.environment.remove("SOPS_AGE_KEY_FILE");
        bench.environment.put("SOPS_AGE_SSH_PRIVATE_KEY_FILE", "id");
        assertThat(theirs("app/v.env")).isEqualTo(VALUES);

        assertThat(refusal(Reason.UNSUPPORTED, () -> rule("other/v.env"))).contains("kms");
        assertThat(refusal(Reason.INVALID_SETTINGS, () -> rule("v.env")))
                .contains("none of its creation_rules matches");
        bench.environment.put("SOPS_AGE_RECIPIENTS", " " + recipient + " ,");
        assertThat(rule("app/v.env").groups()).isEqualTo(List.of(List.of(Recipient.parseAge("", recipient))));
    }

    @Test
    void aPrivateKeyPastedAsARecipientIsNotEchoed() throws IOException {
        bench.write(
                ".sops.yaml",
                "creation_rules:\n- age: "
                        + bench.read("key.txt").lines().toList().getLast());
        assertThat(refusal(Reason.INVALID_KEY, () -> rule("v.env"))).contains(".sops.yaml: an age recipient");
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "future-default"})
    void pgpWorksFromAKeyFileAndThroughGpg(String algorithm) throws IOException {
        String fingerprint = pgpKey(algorithm, "");
        createWithSops("theirs.env");
        Keyring fromFile = bench.keys("key.asc");
        Keyring throughGpg = new KeyLocations(bench.environment, bench.directory, Passphrases.NONE).allKeys(false);
        for (Keyring each : List.of(fromFile, throughGpg)) {
            keys = each;
            assertThat(ours("theirs.env")).isEqualTo(VALUES);
            create("ours.env");
            assertThat(theirs("ours.env")).isEqualTo(VALUES);
        }
        assertThat(Vaults.parse("v", bench.bytes("ours.env")).recipients(Access.of(keys)))
                .containsExactly(new Recipient(Recipient.Kind.PGP, fingerprint));

        bench.run("gpg", "--batch", "--yes", "--delete-secret-keys", fingerprint);
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> ours("theirs.env"))).contains(fingerprint);
    }

    @Test
    void aProtectedPgpKeyNeedsItsPassphrase() throws IOException {
        pgpKey("future-default", "canary phrase");
        createWithSops("v.env");
        keys = bench.keys("key.asc");
        assertThat(refusal(Reason.INVALID_KEY, () -> ours("v.env"))).contains("none was given");
        keys = Keyring.read("key.asc", bench.bytes("key.asc"), _ -> Optional.of(SecretValue.of("canary wrong")));
        assertThat(refusal(Reason.INVALID_KEY, () -> ours("v.env"))).contains("does not unlock key.asc");
        keys = Keyring.read("key.asc", bench.bytes("key.asc"), _ -> Optional.of(SecretValue.of("canary phrase")));
        assertThat(ours("v.env")).isEqualTo(VALUES);

        bench.run("gpgconf", "--kill", "gpg-agent");
        keys = new KeyLocations(bench.environment, bench.directory, Passphrases.NONE).allKeys(false);
        assertThat(refusal(Reason.UNAVAILABLE, () -> ours("v.env"))).contains("unlock the key");
    }

    /** Makes a key with the real gpg, exports it to key.asc and names it in .sops.yaml. */
    private String pgpKey(String algorithm, String passphrase) throws IOException {
        bench.run("mkdir", "-m", "700", ".gnupg");
        bench.write(".gnupg/gpg-agent.conf", "s2k-count 65536\n");
        String gpg = "gpg --batch --pinentry-mode loopback --passphrase \"$0\" ";
        bench.run("sh", "-c", gpg + "--quick-generate-key test@example.test " + algorithm, passphrase);
        bench.run("sh", "-c", gpg + "--armor --export-secret-keys > key.asc", passphrase);
        String fingerprint =
                bench.run("gpg", "--with-colons", "--list-keys").replaceAll("(?s).*?\nfpr:+(\\w+):.*", "$1");
        bench.write(".sops.yaml", "creation_rules:\n- pgp: '" + fingerprint + "'\n");
        return fingerprint;
    }
}
