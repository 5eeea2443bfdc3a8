package dev.secretenv.resolver.keys;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SavedAs;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.age.Age;
import dev.secretenv.resolver.age.Armor;
import dev.secretenv.resolver.age.Passphrase;
import dev.secretenv.resolver.age.X25519Identity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyringTest {
    private static final SecretValue CONTENT = SecretValue.of("content");

    private final List<Problem> setbacks = new ArrayList<>();
    private final List<String> asked = new ArrayList<>();
    private Workbench bench;

    @BeforeEach
    void makeAHome(@TempDir Path directory) {
        bench = new Workbench(directory);
    }

    private boolean opens(Keyring keys, String recipient) {
        Envelope envelope = keys.seal(Recipient.parseAge("the test's key", recipient), CONTENT);
        return keys.open("v", List.of(envelope), setbacks).equals(Optional.of(CONTENT));
    }

    private Passphrases answering(String passphrase) {
        return origin -> {
            asked.add(origin);
            return Optional.of(SecretValue.of(passphrase));
        };
    }

    private Keyring ambient(String passphrase) {
        return new KeyLocations(bench.environment, bench.directory, answering(passphrase)).allKeys(false);
    }

    @Test
    void keysArePooledFromEveryPlaceThatSopsLooksIn() throws IOException {
        bench.run("mkdir", "-p", ".ssh", ".config/sops/age");
        List<String> recipients = List.of(
                bench.ageKey("one"),
                bench.ageKey("two"),
                bench.ageKey("named"),
                bench.ageKey("from a command"),
                bench.ageKey(".config/sops/age/keys.txt"),
                bench.sshKey("ssh-named", "ed25519", ""),
                bench.sshKey("ssh-command", "ed25519", ""),
                bench.sshKey(".ssh/id_ed25519", "ed25519", ""),
                bench.sshKey(".ssh/id_rsa", "rsa", ""));
        bench.environment.putAll(Map.of(
                "SOPS_AGE_KEY", bench.run("sh", "-c", "grep -hv '#' one two | tr '\n' ' '"),
                "SOPS_AGE_KEY_FILE", "named",
                "SOPS_AGE_KEY_CMD", "sh -c 'test -n \"$SOPS_AGE_RECIPIENT\" && cat \"$HOME/$0\"' from\\ a\\ command",
                "SOPS_AGE_SSH_PRIVATE_KEY_FILE", "ssh-named",
                "SOPS_AGE_SSH_PRIVATE_KEY_CMD", "cat \"" + bench.directory + "/ssh-command\""));
        assertThat(recipients).allMatch(recipient -> opens(ambient(""), recipient));
        assertThat(opens(ambient(""), bench.ageKey("nowhere"))).isFalse();
        assertThat(setbacks).isEmpty();
    }

    @Test
    void xdgConfigHomeMovesTheDefaultFile() throws IOException {
        bench.run("mkdir", "-p", "config/sops/age");
        bench.environment.put("XDG_CONFIG_HOME", bench.directory + "/config");
        assertThat(opens(ambient(""), bench.ageKey("config/sops/age/keys.txt"))).isTrue();
    }

    @Test
    void aBrokenPlaceIsReportedWithoutItsContent() {
        bench.environment.put("SOPS_AGE_KEY_FILE", X25519Identity.generate().revealEncoded());
        bench.environment.put("SOPS_AGE_KEY_CMD", "sh -c 'echo canary >&2; exit 3'");
        assertThat(opens(ambient(""), bench.ageKey("key"))).isFalse();
        assertThat(setbacks)
                .extracting(Problem::cause)
                .containsExactly(
                        "the file that SOPS_AGE_KEY_FILE names does not exist", "SOPS_AGE_KEY_CMD ended with status 3");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ed25519", "rsa"})
    void aProtectedSshKeyAsksOnceAndOnlyForItsOwnVaults(String type) throws IOException {
        bench.run("mkdir", ".ssh");
        String own = bench.sshKey(".ssh/id_" + type, type, "canary phrase");
        Keyring keys = ambient("canary phrase");
        assertThat(opens(keys, bench.sshKey("other", "ed25519", ""))).isFalse();
        assertThat(asked).isEmpty();
        assertThat(List.of(own, own)).allMatch(recipient -> opens(keys, recipient));
        assertThat(asked).hasSize(1);

        assertThat(opens(ambient("canary wrong"), own)).isFalse();
        assertThat(setbacks.toString()).contains("does not unlock").doesNotContain("canary");
    }

    @ParameterizedTest
    @ValueSource(strings = {"PEM", "PKCS8"})
    void olderRsaKeyFormatsWork(String format) throws IOException {
        bench.run("ssh-keygen", "-q", "-t", "rsa", "-b", "2048", "-m", format, "-N", "", "-f", "key");
        assertThat(opens(bench.keys("key"), bench.read("key.pub"))).isTrue();
    }

    @Test
    void anAgeKeyFileMayItselfBeEncrypted() throws IOException {
        String recipient = bench.ageKey("key");
        byte[] locked = Age.encrypt(bench.bytes("key"), List.of(new Passphrase(SecretValue.of("phrase"))));
        assertThat(opens(Keyring.read("key", bytes(Armor.encode(locked)), answering("phrase")), recipient))
                .isTrue();
        assertThat(opens(Keyring.read("key", locked), recipient)).isFalse();
        assertThat(setbacks.getFirst().cause()).contains("protected by a passphrase");
    }

    @Test
    void howAKeyWasSavedDoesNotMatter() throws IOException {
        Map<String, String> recipients = Map.of("age", bench.ageKey("age"), "ssh", bench.sshKey("ssh", "ed25519", ""));
        for (SavedAs saved : SavedAs.values()) {
            for (String file : recipients.keySet()) {
                assertThat(opens(Keyring.read(file, saved.apply(bench.read(file))), recipients.get(file)))
                        .as("%s %s", file, saved)
                        .isTrue();
            }
        }
    }

    @Test
    void whatIsNoUsableKeyIsNamedByLineAndNeverShown() throws IOException {
        String key = X25519Identity.generate().revealEncoded();
        bench.sshKey("ssh", "ed25519", "");
        Map.of(
                        "# note\n" + key.substring(0, key.length() - 1),
                        "key:2: the age key is mistyped",
                        bench.ageKey("age"),
                        "key:1: this is a public key",
                        "canary",
                        "key:1: this is not a private key",
                        "\n",
                        "holds no key",
                        bench.read("ssh").substring(0, 200),
                        "not a whole SSH private key",
                        "-----BEGIN PGP PRIVATE KEY BLOCK-----\n\ncanary\n",
                        "not a whole PGP private key")
                .forEach((content, cause) -> assertThat(
                                refusal(Reason.INVALID_KEY, () -> Keyring.read("key", bytes(content))))
                        .contains(cause));
        bench.sshKey("ecdsa", "ecdsa", "");
        refusal(Reason.UNSUPPORTED, () -> bench.keys("ecdsa"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1_001, 1 << 20, -1})
    void anSshKeyOfTooManyRoundsIsRefusedBeforeAnyIsRun(int rounds) throws IOException {
        bench.sshKey("key", "ed25519", "canary");
        String body = bench.read("key").split("-----")[2];
        byte[] blob = Base64.getMimeDecoder().decode(body);
        // The KDF's name is followed by two lengths and a salt of 16 bytes.
        ByteBuffer.wrap(blob).putInt(new String(blob, ISO_8859_1).indexOf("bcrypt") + 6 + 8 + 16, rounds);
        byte[] key =
                bytes(bench.read("key").replace(body, "\n" + Base64.getEncoder().encodeToString(blob) + "\n"));
        assertThat(refusal(Reason.LIMIT_EXCEEDED, () -> Keyring.read("key", key)))
                .contains("key asks bcrypt");
    }
}
