package dev.secretenv.resolver.vault.dotsecenv;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.revealed;
import static dev.secretenv.resolver.Values.secret;
import static dev.secretenv.resolver.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SavedAs;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.pgp.GnuPg.Person;
import dev.secretenv.resolver.pgp.KeyStrength;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vaults;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DotsecenvTest extends WithTeam {
    private static final String TIME = "2024-01-02T03:04:05.06Z";

    private static String hash(String algorithm, String text) throws Exception {
        return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(bytes(text)));
    }

    /** An entry as the format's description has it, hashed by the JDK and signed by gpg with alice's key. */
    private static String line(String start, String label, String hashed, String fields) throws Exception {
        String hash = hash("SHA-256", hashed);
        String signature =
                HexFormat.of().formatHex(gpg.encrypt(bytes(hash), "--detach-sign", "-u", alice.fingerprint()));
        return "{%s,'data':{'added_at':'%s',%s,'hash':'%s','signed_by':'%s','signature':'%s'}}\n"
                .formatted(start, TIME, fields, hash, label, signature)
                .replace('\'', '"');
    }

    /** A version 1 vault for alice that holds ns::A, with no code of ours. */
    private static String foreignVault(String label, String hashedName, String hashedEnd) throws Exception {
        gpg.run("-o", "key", "--export", alice.fingerprint());
        String key = Base64.getEncoder().encodeToString(gpg.bench.bytes("key"));
        String value =
                Base64.getEncoder().encodeToString(gpg.encrypt(bytes("canary\n"), "-ea", "-r", alice.fingerprint()));
        return """
                # === VAULT HEADER v1 ===
                {"version":1,"identities":[["%s",4]],"secrets":{"ns::A":{"secret":5,"values":[6]}}}
                # === VAULT DATA ===
                """.formatted(label)
                + line(
                        "'type':'identity'",
                        label,
                        String.join(":", "identity", TIME, "EdDSA:255:Ed25519", TIME, "", label, key, label, "Al"),
                        "'algorithm':'EdDSA','algorithm_bits':255,'curve':'Ed25519','created_at':'%s','fingerprint':'%s','public_key':'%s','uid':'Al'"
                                .formatted(TIME, label, key))
                + line("'type':'secret'", label, "secret:" + TIME + ":ns::A:" + label, "'key':'ns::A'")
                + line(
                        "'type':'value','secret':'ns::A'",
                        label,
                        String.join(":", "value", TIME, hashedName, label, label, value) + hashedEnd,
                        "'available_to':['%s'],'value':'%s'".formatted(label, value));
    }

    @Test
    void whatOlderVersionsWroteIsReadAndExtendedInPlace() throws Exception {
        String fingerprint = alice.fingerprint();
        for (String vault : List.of(
                foreignVault(fingerprint, "ns::A", ":false"),
                foreignVault(fingerprint, "ns::A", ""),
                foreignVault(fingerprint, "ns::a", ":false"),
                foreignVault("alice@example.test", "ns::A", ":false"))) {
            assertThat(read(bytes(vault), alice)).isEqualTo(Map.of("ns::A", "canary"));
            assertThat(team(bytes(vault))).containsExactly(alice.recipient());
            assertThat(Vaults.parse("v", bytes(vault)).storedName("NS::a")).isEqualTo("ns::A");
            byte[] shared = share(bytes(vault), alice, bob, "ns::A");
            assertThat(text(shared))
                    .startsWith("# === VAULT HEADER v1 ===\n{\"version\":1,\"identities\":[[")
                    .contains(vault.substring(vault.indexOf("# === VAULT DATA")));
            assertThat(read(shared, bob)).isEqualTo(Map.of("ns::A", "canary"));
        }
        String posing = foreignVault(carol.fingerprint(), "ns::A", ":false");
        assertThat(refusal(Reason.VAULT_TAMPERED, () -> read(bytes(posing), carol)))
                .contains("does not hold that public key");
    }

    @Test
    void gpgVerifiesAndDecryptsWhatWasWrittenThroughItAndWithout() throws Exception {
        OpenVault throughGpg =
                new DotsecenvFormat().create("v", List.of(bob.recipient(), alice.recipient()), Access.of(gpg.keys()));
        throughGpg.set(secret("A", "canary"));
        byte[] vault = set(throughGpg.save(), alice, "B=canary");
        assertThat(revealed(open(vault, Access.of(gpg.keys())).values()))
                .isEqualTo(Map.of("A", "canary", "B", "canary"));
        List<String> lines = text(vault).lines().skip(3).toList();
        assertThat(lines).hasSize(6);
        for (String line : lines) {
            JsonNode entry = new ObjectMapper().readTree(line);
            JsonNode data = entry.get("data");
            gpg.bench.write("hash", data.get("hash").asText());
            gpg.bench.write(
                    "signature", HexFormat.of().parseHex(data.get("signature").asText()));
            String signer = data.get("signed_by").asText();
            assertThat(gpg.run("--status-fd=1", "--verify", "signature", "hash"))
                    .contains("VALIDSIG " + signer);
            if (entry.has("secret")) {
                String readers = data.get("available_to").toString().replaceAll("[\\[\\]\"]", "");
                String value = data.get("value").asText();
                assertThat(data.get("hash").asText())
                        .isEqualTo(hash(
                                signer.equals(bob.fingerprint()) ? "SHA-512" : "SHA-256",
                                String.join(
                                        ":",
                                        "value",
                                        data.get("added_at").asText(),
                                        entry.get("secret").asText(),
                                        readers,
                                        signer,
                                        value,
                                        "false")));
                assertThat(gpg.decrypt(Base64.getDecoder().decode(value), "")).isEqualTo("canary");
            }
        }
        assertThat(Stamp.spell(Instant.parse("2024-01-02T03:04:05.060Z"))).isEqualTo(TIME);
        assertThat(Stamp.spell(Instant.parse("2024-01-02T03:04:00Z"))).isEqualTo("2024-01-02T03:04:00Z");
    }

    @Test
    void aVaultReadsHoweverItWasSavedAndAnEnvFileIsNone() {
        byte[] vault = set(vaultFor(alice), alice, "A=canary");
        for (SavedAs saved : SavedAs.values()) {
            assertThat(read(set(saved.apply(text(vault)), alice, "B=2"), alice))
                    .isEqualTo(Map.of("A", "canary", "B", "2"));
            assertThat(Vaults.recognise("e", saved.apply("# === VAULT HEADER ===\nA=1\n")))
                    .isEmpty();
        }
        assertThat(read(bytes(text(vault).replace("\n", "\n\n")), alice)).containsKey("A");
        assertThat(set(vault, alice, "A=canary")).isEqualTo(vault);
        refusal(Reason.UNSUPPORTED, () -> read(bytes(text(vault).replace("\"version\":2", "\"version\":3")), alice));
        refusal(Reason.INVALID_VAULT, () -> read(Arrays.copyOf(vault, vault.length - 9), alice));
        refusal(Reason.NO_MATCHING_KEY, () -> read(vault, bob));
    }

    @Test
    void everyChangeToAnEntryOrTheIndexIsRefused() {
        String vault = text(set(vaultFor(alice, bob), alice, "A=old", "A=canary", "B=other"));
        List<String> lines = vault.lines().toList();
        String present = lines.get(7);
        var forgeries = new ArrayList<>(List.of(
                vault.replace("[7,8]", "[7]"),
                vault.replace("[7,8]", "[8,7]"),
                vault.replace("[7,8]", "[7,10]").replace("\"values\":[10]", "\"values\":[8]"),
                vault.replace(lines.get(6) + "\n" + present, present + "\n" + lines.get(6)),
                vault.replace(present + "\n", ""),
                vault.replace("\"A\"", "\"C\""),
                vault.replace(present, present.replace("\"hash\"", "\"deleted\":true,\"hash\"")),
                vault.replace(present, present.replaceFirst("\\[.*]", "[\"" + bob.fingerprint() + "\"]")),
                vault.replace("bob@", "eve@")));
        for (String line : List.of(lines.get(3), lines.get(4), lines.get(5), present)) {
            for (String field : List.of("hash", "signature", "public_key", "value")) {
                Matcher end = Pattern.compile("\"" + field + "\":\"[^\"]*([^\"])[^\"]{10}\"")
                        .matcher(line);
                if (end.find()) {
                    var changed = new StringBuilder(line)
                            .replace(end.start(1), end.end(1), end.group(1).equals("0") ? "1" : "0");
                    forgeries.add(vault.replace(line, changed));
                }
            }
        }
        assertThat(forgeries).hasSize(20).doesNotContain(vault);
        forgeries.forEach(forged -> refusal(Reason.VAULT_TAMPERED, () -> read(bytes(forged), alice)));

        byte[] onlyB = bytes(vault.replace(lines.get(9), lines.get(9).replace("\"value\":\"L", "\"value\":\"M")));
        assertThat(revealed(open(onlyB, as(alice)).values("A"::equals))).isEqualTo(Map.of("A", "canary"));
        assertThat(refusal(Reason.VAULT_TAMPERED, () -> read(onlyB, alice))).contains("a value of B");
    }

    @Test
    void onlyTrustedWritersCount() {
        Access wary = as(alice).withTrustedWriters(Set.of(alice.fingerprint().toLowerCase(Locale.ROOT)));
        byte[] byBob = set(vaultFor(bob, alice), bob, "A=canary");
        assertThat(refusal(Reason.VAULT_TAMPERED, () -> open(byBob, wary).values()))
                .contains(bob.fingerprint(), "trusted");
        byte[] byAlice = set(byBob, alice, "A=2");
        assertThat(revealed(open(byAlice, wary).values())).isEqualTo(Map.of("A", "2"));
        refusal(
                Reason.VAULT_TAMPERED,
                () -> open(unset(byAlice, bob, "A"), wary).values());
        refusal(
                Reason.INVALID_SETTINGS,
                () -> open(byAlice, as(bob).withTrustedWriters(Set.of(alice.fingerprint())))
                        .set(secret("A", "3")));
    }

    @Test
    void accessIsPerSecretAndAStaleValueIsWithheld() {
        byte[] vault = share(set(vaultFor(alice, bob), alice, "A=canary", "B=b", "C=c"), alice, carol, "A");
        OpenVault.PerSecret asAlice = open(vault, as(alice));
        asAlice.set(secret("NEW", "n"));
        assertThat(asAlice.readers("new")).containsExactlyInAnyOrder(alice.recipient(), bob.recipient());
        assertThat(asAlice.warnings().toString()).contains("NEW", carol.fingerprint());
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> set(vault, carol, "B=mine")))
                .contains("not shared");
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> remove(vault, carol, bob)))
                .contains("B, C");

        byte[] without = remove(vault, alice, carol);
        assertThat(team(without)).containsExactly(alice.recipient(), bob.recipient());
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> read(without, carol))).contains("access to A", "revoked");
        OpenVault.PerSecret asCarol = open(unset(share(without, bob, carol, "B"), bob, "C"), carol.access());
        assertThat(revealed(asCarol.values())).isEqualTo(Map.of("B", "b"));
        assertThat(asCarol.withheld()).containsOnlyKeys("A");
        assertThat(asCarol.withheld().get("A").revoked()).isTrue();
        assertThat(open(vault, carol.access()).withheld().get("B").revoked()).isFalse();
        var versioned = (OpenVault.Versioned) asCarol;
        assertThat(versioned.deleted()).containsExactly("C");
        assertThat(versioned.history().stream()
                        .map(each -> each.name()
                                + (each.deleted() ? "-" : each.value().isPresent() ? "+" : "")))
                .containsExactly("A", "B", "C", "A+", "A", "B+", "C-");
        assertThat(refusal(Reason.INVALID_KEY, () -> remove(remove(without, alice, bob), alice, alice)))
                .contains("nobody");
        assertThat(read(edit(without, bob, open -> open.addRecipient(carol.recipient(), "")), carol))
                .hasSize(3);
    }

    @Test
    void aRemovedReaderDoesNotReturnThroughAnEmptyVault() {
        assertThat(team(set(remove(vaultFor(bob, alice, carol), alice, bob), alice, "A=1")))
                .containsExactlyInAnyOrder(alice.recipient(), carol.recipient());
        byte[] emptied = unset(remove(set(vaultFor(alice, bob), alice, "A=1"), alice, bob), alice, "A");
        byte[] again = set(emptied, alice, "A=2");
        assertThat(team(again)).containsExactly(alice.recipient());
        assertThat(read(again, alice)).isEqualTo(Map.of("A", "2"));
    }

    @Test
    void whatDotsecenvWouldChangeOrCouldNotOpenIsRefusedByName() {
        byte[] vault = set(vaultFor(alice), alice, "A=1");
        for (String name :
                List.of("a", "lower", "NS::B", " B", "1B", "B_", "B___C", "B..C", "B-C", "_", "::B", "a::b::C")) {
            assertThat(refusal(Reason.INVALID_NAME, () -> set(vault, alice, name + "=canary")))
                    .contains(name);
        }
        assertThat(refusal(Reason.INVALID_VALUE, () -> set(vault, alice, "PEM=canary\n")))
                .contains("PEM");
        assertThat(refusal(Reason.INVALID_VALUE, () -> set(vault, alice, "BIG=" + "canary".repeat(6200))))
                .contains("BIG", "64 KiB");
        Map<String, SecretValue> many =
                IntStream.range(0, 10_000).boxed().collect(Collectors.toMap(i -> "K" + i, _ -> SecretValue.EMPTY));
        refusal(Reason.LIMIT_EXCEEDED, () -> edit(vault, alice, open -> open.set(many)));
        refusal(Reason.LIMIT_EXCEEDED, () -> set(vault, alice, "B".repeat(33_000) + "=1", "C".repeat(33_000) + "=1"));

        Map<String, SecretValue> odd = Map.of(
                "_A.B",
                SecretValue.of(new byte[] {0, -1, '\n', '\r'}),
                "n_1::EMPTY",
                SecretValue.EMPTY,
                "LONG",
                SecretValue.of("x".repeat(35_000)));
        assertThat(open(edit(vaultFor(alice), alice, open -> open.set(odd)), as(alice))
                        .values())
                .isEqualTo(odd);
    }

    @Test
    void anExpiredKeyStillVouchesForThePastAndARenewalIsTakenIn() throws IOException {
        String past = "--faked-system-time=20200101T000000!";
        String fingerprint = gpg.primaryKey("dan", "ed25519", "", "1y", past);
        gpg.run(past, "--quick-add-key", fingerprint, "cv25519", "encr");
        byte[] signature =
                gpg.encrypt(bytes("then"), "--faked-system-time=20200202T000000!", "--detach-sign", "-u", fingerprint);
        Person expired = gpg.export("dan", fingerprint, "");
        assertThat(new PgpKeyring(expired.access().keys())
                        .require(expired.recipient())
                        .verifies(bytes("then"), signature))
                .isTrue();
        byte[] vault = set(vaultFor(alice), alice, "A=1");
        Access stale = as(alice).withKeys(as(alice).keys().and(Keyring.read("dan", expired.publicKey())));
        assertThat(refusal(Reason.INVALID_KEY, () -> open(vault, stale).addRecipient(expired.recipient(), "")))
                .contains("expired");

        gpg.run("--quick-set-expire", fingerprint, "never");
        OpenVault.PerSecret open = open(vault, alice.access(gpg.export("dan", fingerprint, "")));
        open.addRecipient(expired.recipient(), "");
        byte[] withDan = set(open.save(), gpg.export("dan", fingerprint, ""), "B=2");
        gpg.run("--quick-add-key", fingerprint, "ed25519", "sign");
        byte[] newSubkey = set(withDan, gpg.export("dan", fingerprint, ""), "A=3");
        assertThat(read(newSubkey, alice)).isEqualTo(Map.of("A", "3", "B", "2"));
    }

    @Test
    void aRenamedValueHasExactlyItsOldReaders() {
        byte[] vault = share(set(vaultFor(alice), alice, "A=1", "B=2"), alice, bob, "A");
        byte[] renamed = edit(vault, bob, open -> open.rename("A", "C"));
        assertThat(read(renamed, bob)).isEqualTo(Map.of("C", "1"));
        assertThat(read(renamed, alice)).isEqualTo(Map.of("B", "2", "C", "1"));
        assertThat(read(edit(vault, alice, open -> open.rename("B", "C")), bob)).isEqualTo(Map.of("A", "1"));
        for (String taken : List.of("B", "b", "a")) {
            refusal(Reason.INVALID_NAME, () -> edit(vault, bob, open -> open.rename("A", taken)));
        }
    }

    /** An unsigned identity whose certificate repeats a self-signature that is slow to check. */
    private static Entry.Identity costly(String label) {
        byte[] certificate =
                new PgpKeyring(bob.access().keys()).require(bob.recipient()).encoded();
        var packets = new ByteArrayOutputStream();
        packets.writeBytes(certificate);
        // Each packet is short enough for a header of two bytes.
        int last = 0;
        for (int at = 0; at < certificate.length; at += 2 + Byte.toUnsignedInt(certificate[at + 1])) {
            last = at;
        }
        for (int i = 0; i < 200; i++) {
            packets.write(certificate, last, certificate.length - last);
        }
        return new Entry.Identity(
                Stamp.unsigned(Instant.EPOCH, label),
                label,
                KeyStrength.ED25519,
                "",
                "",
                Base64.getEncoder().encodeToString(packets.toByteArray()),
                "");
    }

    @Test
    void certificatesAreCheckedOnlyWhenNeededAndWithinABudget() {
        var log = new Log("v");
        IntStream.range(0, 100).forEach(i -> log.add(costly("user" + i)));
        var verifier = new Verifier(log, Set.of());
        assertThat(verifier.fingerprints(log.identities().keySet())).containsExactly(bob.fingerprint());
        assertThat(verifier.certificate("user0").fingerprint()).isEqualTo(bob.fingerprint());
        assertThat(refusal(
                        Reason.LIMIT_EXCEEDED, () -> log.identities().keySet().forEach(verifier::certificate)))
                .contains("v has more than", "PGP keys");
    }

    @Test
    void entriesAreToldApartByEveryFieldAndNotByHashCode() {
        Stamp stamp = Stamp.unsigned(Instant.EPOCH, "Aa");
        Supplier<List<Entry>> entries = () -> List.of(
                new Entry.Secret(stamp, "Aa"),
                new Entry.Secret(stamp, "BB"),
                new Entry.Secret(stamp.signed("Aa", ""), "Aa"),
                new Entry.Secret(stamp.signed("", "Aa"), "Aa"),
                new Entry.Secret(Stamp.unsigned(Instant.EPOCH, "BB"), "Aa"),
                new Entry.Secret(Stamp.unsigned(Instant.ofEpochSecond(1), "Aa"), "Aa"),
                new Entry.Value(stamp, "Aa", List.of("Aa"), "", false),
                new Entry.Value(stamp, "BB", List.of("Aa"), "", false),
                new Entry.Value(stamp, "Aa", List.of("BB"), "", false),
                new Entry.Value(stamp, "Aa", List.of("Aa"), "Aa", false),
                new Entry.Value(stamp, "Aa", List.of("Aa"), "", true),
                new Entry.Identity(stamp, "Aa", KeyStrength.ED25519, "", "", "Aa", ""),
                new Entry.Identity(stamp, "Aa", KeyStrength.ED25519, "", "", "BB", ""));
        for (Entry a : entries.get()) {
            for (Entry b : entries.get()) {
                assertThat(Entry.compare(a, b) == 0).as("%s and %s", a, b).isEqualTo(a.equals(b));
            }
        }
    }
}
