package dev.secretenv.resolver.vault;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.secret;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.pgp.GnuPg;
import dev.secretenv.resolver.pgp.GnuPg.Person;
import dev.secretenv.resolver.vault.Policy.Rule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest {
    private static final Rule NIST = new Rule("ECC", List.of("P-384", "P-521"), 384);
    private static final Rule EDWARDS = new Rule("EdDSA", List.of("Ed25519", "Ed448"), 255);
    private static final Rule RSA_4096 = new Rule("RSA", List.of(), 4096);

    @TempDir
    Path directory;

    private static Policy policy(Rule... rules) {
        return Policy.ANY.and("settings", List.of(rules));
    }

    private static byte[] vault(String format, List<Recipient> team, Access access) {
        OpenVault vault = Vaults.format(format).orElseThrow().create("v", team, access);
        vault.set(secret("A", "canary"));
        return vault.save();
    }

    @Test
    void rulesAreValidatedAndAnyReadsNothing() {
        for (Rule rule : List.of(
                new Rule("DSA", List.of(), 0),
                new Rule("ECC", List.of(), 0),
                new Rule("ECC", List.of("P384"), 0),
                new Rule("RSA", List.of("P-384"), 0),
                new Rule("RSA", List.of(), -1))) {
            assertThat(refusal(Reason.INVALID_SETTINGS, () -> policy(NIST, rule)))
                    .contains("settings: entry 2");
        }
        assertThat(Policy.ANY.check("v", bytes("no vault"), Access.of(Keyring.of(List.of()))))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"sops", "age"})
    void ageAndSshKeysAreJudgedByTheirCurveOrSize(String format) throws IOException {
        var bench = new Workbench(directory);
        bench.run("age-keygen", "-pq", "-o", "pq");
        List<Recipient> team = Stream.of(
                        bench.ageKey("a"),
                        bench.run("age-keygen", "-y", "pq"),
                        bench.sshKey("ed", "ed25519", ""),
                        bench.sshKey("rsa", "rsa", ""))
                .map(key -> Recipient.parseAge("k", key))
                .toList();
        Access access = Access.of(bench.keys("a"));
        byte[] vault = vault(format, team, access);
        Policy lenient = policy(EDWARDS, new Rule("rsa", List.of(), 2048));
        assertThat(lenient.check("v", vault, access)).isEmpty();
        assertThat(lenient.and("stricter", List.of(EDWARDS, RSA_4096)).check("v", vault, access))
                .singleElement()
                .asString()
                .contains("RSA 3072 bits", "stricter");
        assertThat(policy(new Rule("ECC", List.of("X25519"), 0)).check("v", vault, access))
                .hasSize(2);
        assertThat(policy(new Rule("ECC", List.of("MLKEM768-X25519"), 0)).check("v", vault, access))
                .hasSize(3);
        assertThat(policy(NIST).check("v", vault, access)).hasSize(4);
        assertThat(policy().check("v", vault, access)).hasSize(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gpg", "dotsecenv"})
    void weakPgpKeysCanLeaveOneByOneAndCannotJoin(String format) throws IOException {
        try (var gpg = new GnuPg(directory)) {
            Person strong = gpg.person("strong", "nistp384", "");
            Person weak = gpg.person("weak", "nistp256", "");
            String mixed = gpg.primaryKey("mixed", "ed25519", "", "never");
            gpg.run("--quick-add-key", mixed, "nistp256", "encr");
            Person weakSubkey = gpg.export("mixed", mixed, "");
            Policy policy = policy(NIST, EDWARDS);
            Access access = strong.access(weak, weakSubkey).withPolicy(policy);
            byte[] vault = vault(format, List.of(weak.recipient(), weakSubkey.recipient()), access);
            assertThat(policy.check("v", vault, access))
                    .hasSize(2)
                    .allMatch(each -> each.cause().contains("ECC P-256"));
            assertThat(policy.check("v", vault, strong.access()).toString())
                    .contains(format.equals("gpg") ? "not known" : "P-256");

            var file = new VaultFile("v", gpg.bench.write("v", vault), access);
            refusal(Reason.INVALID_KEY, () -> file.edit((_, open) -> open.set(secret("A", "other"))));
            for (Person each : List.of(weak, weakSubkey)) {
                file.edit((_, open) -> ((OpenVault.Shared) open).removeRecipients(Set.of(each.recipient())));
            }
            assertThat(policy.check("v", gpg.bench.bytes("v"), access)).isEmpty();
            refusal(
                    Reason.INVALID_KEY,
                    () -> file.edit((_, open) -> ((OpenVault.Shared) open).addRecipient(weak.recipient(), "")));
        }
    }

    @Test
    void theSubkeyThatAMessageNamesIsJudged() throws IOException {
        try (var gpg = new GnuPg(directory)) {
            String past = "--faked-system-time=20200101T000000!";
            String fingerprint = gpg.primaryKey("a", "ed25519", "", "never", past);
            gpg.run(past, "--quick-add-key", fingerprint, "nistp256", "encr");
            byte[] vault = gpg.encrypt(bytes("A=1"), "-e", "-r", fingerprint);
            gpg.run("--quick-add-key", fingerprint, "nistp384", "encr");
            Access access = gpg.export("a", fingerprint, "").access().withPolicy(policy(NIST, EDWARDS));
            var file = new VaultFile("v", gpg.bench.write("v", vault), access);
            assertThat(refusal(Reason.INVALID_KEY, () -> file.edit((_, open) -> open.set(secret("A", "2")))))
                    .contains("P-256", "secretenv rotate");
            file.edit((_, open) -> ((OpenVault.Rotatable) open).rotate());
            assertThat(access.policy().check("v", gpg.bench.bytes("v"), access)).isEmpty();
        }
    }
}
