package dev.secretenv.resolver.vault.sops;

import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.secret;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SavedAs;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Recipient;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our edits, read by the real sops. */
class SopsWritingTest extends WithRealSops {
    private static final Map<String, String> PLAIN = Map.of(
            "v.env", "# note\nA=1\nB=2\nC_unencrypted=x\\ny\n# last\n",
            "v.yaml", "A: '1'\n# note\nB: '2'\nC_unencrypted: [1.5, {d: <&>}, []]\n",
            "v.json", "{\"A\": \"1\", \"B\": \"2\", \"C_unencrypted\": [1.5, {\"d\": \"<&>\"}, []]}");

    /** The lines that differ, other than the time, which stays the same within one second. */
    private static List<String> changedLines(String before, String after) {
        List<String> old = before.lines().toList();
        List<String> changed = new ArrayList<>();
        assertThat(after.lines()).as(after).hasSameSizeAs(old);
        List<String> now = after.lines().toList();
        for (int i = 0; i < old.size(); i++) {
            if (!now.get(i).equals(old.get(i)) && !now.get(i).contains("lastmodified")) {
                changed.add(now.get(i).replaceAll("[:=].*|[\"\\s]|sops_", ""));
            }
        }
        return changed;
    }

    @ParameterizedTest
    @ValueSource(strings = {"v.env", "v.yaml", "v.json"})
    void sopsAndWeTakeTurnsWithThreeLineDiffs(String file) throws IOException {
        String bySops = encrypt(file, PLAIN.get(file));
        edit(file, vault -> vault.set(secret("A", "ours\n")));
        String byUs = bench.read(file);
        assertThat(changedLines(bySops, byUs)).containsExactly("A", "mac");

        bench.run("sops", "set", file, "[\"B\"]", "\"theirs\"");
        assertThat(changedLines(byUs, bench.read(file))).containsExactly("B", "mac");

        edit(file, vault -> {
            vault.set(secret("NEW", "added"));
            vault.unset("A");
        });
        assertThat(theirs(file))
                .containsEntry("B", "theirs")
                .containsEntry("NEW", "added")
                .doesNotContainKey("A")
                .isEqualTo(ours(file));
    }

    @ParameterizedTest
    @MethodSource("dev.secretenv.resolver.vault.sops.SopsReadingTest#selectors")
    void aNestedFileKeepsItsLayoutAndComments(String selector) throws IOException {
        for (String indent : List.of("2", "4")) {
            encrypt("v.yaml", SopsReadingTest.YAML, selector);
            bench.run("sops", "rotate", "--indent", indent, "-i", "v.yaml");
            String before = bench.read("v.yaml");
            String plain = bench.run("sops", "decrypt", "v.yaml");
            edit("v.yaml", vault -> vault.set(secret("db.password", "new")));
            assertThat(changedLines(before, bench.read("v.yaml"))).containsExactly("password", "mac");
            assertThat(theirs("v.yaml")).containsEntry("db.password", "new").isEqualTo(ours("v.yaml"));
            assertThat(bench.run("sops", "decrypt", "v.yaml")).isEqualTo(plain.replace("'p: $w #d'", "new"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"v.env", "v.yaml", "v.json"})
    void awkwardTextSurvivesEncryptedOrNot(String file) throws IOException {
        List<String> parts = List.of(
                "'",
                "\"",
                "\\",
                "$",
                " #",
                ": ",
                "-",
                " ",
                "\t",
                "\n",
                "\n\n",
                "=",
                "a",
                "1",
                ".",
                "yes",
                "null",
                "\u00e9",
                "\uD83D\uDD11",
                "\u0085",
                "\u0001",
                "{",
                "*",
                "|",
                "---",
                "2026-01-02",
                "ENC[");
        var random = new Random(1);
        var values = new LinkedHashMap<String, SecretValue>();
        var expected = new HashMap<String, String>();
        for (int i = 0; i < 600; i++) {
            var text = new StringBuilder();
            random.ints(random.nextInt(5), 0, parts.size()).forEach(index -> text.append(parts.get(index)));
            String name = "K" + i + (i % 3 == 0 || text.indexOf("\\n") >= 0 ? "" : "_unencrypted");
            values.put(name, SecretValue.of(text.toString()));
            expected.put(name, text.toString());
        }
        bench.write(file, SopsVault.create(file, anyOf(recipient), keys).save());
        assertThat(theirs(file)).isEmpty();
        edit(file, vault -> vault.set(values));
        assertThat(theirs(file)).isEqualTo(expected);
    }

    @Test
    void removingARecipientMakesANewKeyAndKeepsValuesAndComments() throws IOException {
        encrypt("v.yaml", SopsReadingTest.YAML);
        String plain = bench.run("sops", "decrypt", "v.yaml");
        Recipient other = Recipient.parseAge("", bench.ageKey("other.txt"));
        edit("v.yaml", vault -> vault.addRecipient(other, ""));
        List<String> ciphertexts = bench.read("v.yaml")
                .lines()
                .filter(line -> line.contains("ENC["))
                .toList();

        edit("v.yaml", vault -> vault.removeRecipients(Set.of(other)));
        assertThat(bench.read("v.yaml").lines()).doesNotContainAnyElementsOf(ciphertexts);
        assertThat(bench.read("v.yaml")).doesNotContain(other.id());
        assertThat(bench.run("sops", "decrypt", "v.yaml")).isEqualTo(plain);
        assertThat(refusal(
                        Reason.INVALID_KEY,
                        () -> edit(
                                "v.yaml", vault -> vault.removeRecipients(Set.of(Recipient.parseAge("", recipient))))))
                .contains("no recipient");
    }

    @Test
    void anyBytesSurviveEncrypted() throws IOException {
        byte[] all = new byte[256];
        for (int i = 0; i < all.length; i++) {
            all[i] = (byte) i;
        }
        encrypt("v.env", "A=1\n");
        edit("v.env", vault -> vault.set(Map.of("A", SecretValue.of(all))));
        bench.run("sops", "decrypt", "--extract", "[\"A\"]", "--output", "out", "v.env");
        assertThat(bench.bytes("out")).isEqualTo(all);
    }

    @Test
    void settingTheSameValueWritesNothing() throws IOException {
        String before = encrypt("v.env", "A=1\n");
        assertThat(edit("v.env", vault -> vault.set(secret("A", "1")))).isFalse();
        assertThat(bench.read("v.env")).isEqualTo(before);
    }

    @Test
    void aNumberStaysANumberAndANewKeyJoinsItsMap() throws IOException {
        encrypt("v.json", "{\"db\": {\"port\": 1, \"tls\": true, \"pin\": 2}}");
        edit(
                "v.json",
                vault -> Map.of("db.port", "2", "db.tls", "false", "db.pin", "007", "db.x.y", "3")
                        .forEach((name, value) -> vault.set(secret(name, value))));
        assertThat(bench.run("sops", "decrypt", "v.json"))
                .isEqualToIgnoringWhitespace("{\"db\":{\"port\":2,\"tls\":false,\"pin\":\"007\",\"x.y\":\"3\"}}");
    }

    @Test
    void aWindowsCheckoutStaysOne() throws IOException {
        bench.write("v.env", SavedAs.CRLF.apply(encrypt("v.env", "A=1\nB=2\n")));
        String before = bench.read("v.env");
        edit("v.env", vault -> vault.set(secret("A", "new")));
        assertThat(changedLines(before, bench.read("v.env"))).containsExactly("A", "mac");
        assertThat(bench.read("v.env").replace("\r\n", "")).doesNotContain("\n");
    }

    @Test
    void anAddedRecipientCanOpenItAndUnknownEntriesStay() throws IOException {
        String kms = "sops_kms__list_0__map_arn=arn:aws:kms:x\n";
        bench.write("v.env", encrypt("v.env", "A=1\n") + kms);
        String other = bench.ageKey("other.txt");
        assertThat(edit("v.env", vault -> vault.addRecipient(Recipient.parseAge("", other), "")))
                .isTrue();
        assertThat(edit("v.env", vault -> vault.addRecipient(Recipient.parseAge("", other), "")))
                .isFalse();
        assertThat(bench.read("v.env")).contains(kms);

        bench.write("v.env", bench.read("v.env").replace(kms, ""));
        bench.environment.put("SOPS_AGE_KEY_FILE", "other.txt");
        assertThat(theirs("v.env")).isEqualTo(Map.of("A", "1"));
    }

    @Test
    void removingAMarkedEntryDoesNotExposeTheNext() throws IOException {
        encrypt("v.yaml", "# public\na: 1\nb: canary\n", "unencrypted_comment_regex: public");
        edit("v.yaml", vault -> vault.unset("a"));
        assertThat(bench.read("v.yaml")).doesNotContain("canary");
        assertThat(theirs("v.yaml")).isEqualTo(Map.of("b", "canary"));
    }

    @Test
    void theLastEntryOfAMapOrAListCanGo() throws IOException {
        encrypt("v.yaml", "m:\n  # about a\n  a: 1\nl:\n  - 1\n  - 2\n  # below\n\nz: 3\n");
        edit("v.yaml", vault -> List.of("m.a", "l.1").forEach(vault::unset));
        assertThat(theirs("v.yaml")).isEqualTo(Map.of("l.0", "1", "z", "3"));
        assertThat(bench.run("sops", "decrypt", "v.yaml")).doesNotContain("ENC[");
    }

    @Test
    void removingADuplicatedNameRemovesEveryCopy() throws IOException {
        encrypt("v.env", "A=1\nA=2\nB=3\n");
        assertThat(ours("v.env")).containsEntry("A", "2");
        edit("v.env", vault -> vault.unset("A"));
        assertThat(theirs("v.env")).isEqualTo(Map.of("B", "3"));
    }

    @Test
    void whatAFileCannotHoldIsRefusedAndLeavesItAsItWas() throws IOException {
        encrypt("v.env", "A=1\n");
        assertRefused("v.env", "sops_x", "canary", Reason.INVALID_NAME, "for its metadata");
        assertRefused("v.env", "A_unencrypted", "canary\\n", Reason.INVALID_VALUE, "cannot be written there");
        assertRefused("v.env", "#A", "canary", Reason.INVALID_VALUE, "would not read back");
        encrypt("v.yaml", "data: {a: 1}\nlist: [1]\n", "encrypted_regex: ^data$");
        assertRefused("v.yaml", "PASSWORD", "canary", Reason.INVALID_NAME, "would be stored unencrypted");
        assertRefused("v.yaml", "data", "canary", Reason.INVALID_NAME, "is a map or a list");
        assertRefused("v.yaml", "list.5", "canary", Reason.INVALID_NAME, "element of a list");
        assertRefused("v.yaml", "sops", "canary", Reason.INVALID_NAME, "for its metadata");
        encrypt("v.bin", "bytes");
        assertRefused("v.bin", "OTHER", "canary", Reason.INVALID_NAME, "holds the one value data");
        encrypt("v.ini", "[s]\na = 1\n");
        assertRefused("v.ini", "s.a", "canary", Reason.UNSUPPORTED, "INI");
        encrypt(".env.production", "A=1\n");
        assertRefused(".env.production", "A", "canary", Reason.UNSUPPORTED, "binary");
    }

    private void assertRefused(String file, String name, String value, Reason reason, String cause) throws IOException {
        String before = bench.read(file);
        assertThat(refusal(reason, () -> edit(file, vault -> vault.set(secret(name, value)))))
                .contains(cause);
        assertThat(bench.read(file)).isEqualTo(before);
    }

    static CreationRule anyOf(String recipient) {
        return CreationRule.forAnyOf(List.of(Recipient.parseAge("the test's key", recipient)));
    }
}
