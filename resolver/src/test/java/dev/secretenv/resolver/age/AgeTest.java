package dev.secretenv.resolver.age;

import static dev.secretenv.resolver.Values.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.keys.Envelope;
import dev.secretenv.resolver.keys.Recipient;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AgeTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(strings = {"x25519", "hybrid", "ed25519", "rsa"})
    void theRealAgeAndWeOpenEachOthersFiles(String kind) throws Exception {
        var bench = new Workbench(directory);
        String recipient = switch (kind) {
            case "x25519" -> bench.ageKey("key");
            case "hybrid" -> {
                bench.run("age-keygen", "-pq", "-o", "key");
                yield bench.run("age-keygen", "-y", "key").strip();
            }
            default -> bench.sshKey("key", kind, "");
        };
        Recipient parsed = Recipient.parseAge("the test's key", recipient);
        assertThat(bench.keys("key").recipients(new ArrayList<>())).containsExactly(parsed);
        for (int length : new int[] {0, 33, 65_536, 131_073}) {
            String text = "x".repeat(length);
            bench.write(
                    "ours",
                    Age.encrypt(
                            bytes(text), List.of(AgeRecipient.parse(recipient).orElseThrow())));
            assertThat(bench.run("age", "-d", "-i", "key", "ours")).isEqualTo(text);

            bench.write("plain", text);
            var theirs = new Envelope(parsed, bench.run("age", "-a", "-r", recipient, "plain"));
            assertThat(bench.keys("key").open("theirs", List.of(theirs), new ArrayList<>()))
                    .contains(SecretValue.of(text));
        }
    }

    @Test
    void theRealAgeTakesAKeyThatWeMade() throws Exception {
        var bench = new Workbench(directory);
        X25519Identity identity = X25519Identity.generate();
        bench.write("key", identity.revealEncoded() + "\n");
        assertThat(bench.run("age-keygen", "-y", "key")).isEqualTo(identity.recipient() + "\n");
    }

    @Test
    void noChangedOrMissingByteGoesUnnoticed() {
        X25519Identity identity = X25519Identity.generate();
        byte[] file = Age.encrypt(bytes("text"), List.of(identity.recipient()));
        for (int i = 0; i < file.length; i++) {
            byte[] changed = file.clone();
            changed[i] ^= 1;
            byte[] cut = Arrays.copyOf(file, i);
            assertThrows(AgeException.class, () -> Age.decrypt(changed, List.of(identity)));
            assertThrows(AgeException.class, () -> Age.decrypt(cut, List.of(identity)));
        }
    }

    @Test
    void aCostlyPassphraseIsRefusedBeforeAnyWork() {
        var stanza = new Stanza("scrypt", List.of("A".repeat(22), "21"), new byte[32]);
        assertThat(assertThrows(AgeException.class, () -> new Passphrase(SecretValue.EMPTY).unwrap(stanza)))
                .hasMessageContaining("the limit is 20");
    }

    @Test
    void aMistypedOrWeakRecipientIsNone() {
        String good = X25519Identity.generate().recipient().toString();
        String mistyped = good.substring(0, 10) + (good.charAt(10) == 'q' ? 'p' : 'q') + good.substring(11);
        for (String text : List.of(mistyped, good + "q", Bech32.encode("age", new byte[32]), "ssh-rsa AAAA", "")) {
            assertThat(AgeRecipient.parse(text)).as(text).isEmpty();
        }
    }
}
