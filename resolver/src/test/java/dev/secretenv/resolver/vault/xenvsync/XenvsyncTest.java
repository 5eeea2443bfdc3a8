package dev.secretenv.resolver.vault.xenvsync;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.secret;
import static dev.secretenv.resolver.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SavedAs;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.age.X25519Identity;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.KeyLocations;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.VaultFile;
import dev.secretenv.resolver.vault.VaultMerge;
import dev.secretenv.resolver.vault.Vaults;
import dev.secretenv.resolver.vault.WithToolFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The fixtures were written by xenvsync 1.13.0. */
class XenvsyncTest extends WithToolFiles {
    private static final String PROTECTED_KEY =
            "enc:733b7c0256d6a241e54c35e161638a985cb7078f3339cb5e3e8c6e1f3e97bb4bddc439c4"
                    + "59b2ca530af3580a970c8c1c317d29b9d52227d4356cd366848b7852c57a14052fe3f8dee9514354a752b2b5db9fc7ec361a68b8"
                    + "539d16caecab0e74cf823aefa91b558dba131088";
    private static final String V1 = """
            #/---xenvsync vault---/
            eCyFyxg1ctgkkwvIFezQ1tdaWdBlPx1A1Umv5f1gDxOpUeI4u/jKMxHLxdq9dEE2rSMbwB8=
            #/---end xenvsync vault---/
            """;
    private static final String ANN = "ePsOqEoPrdnbWJrxEvztaXWEzfTUhdGos17rxPHGlk4=\n";
    private static final String ANN_PUBLIC = "KDZRn9d0iUiAVXD/3AvQCPahdwcjQDFlpYVIYRucvyU=";
    private static final String V2 = """
            #/---xenvsync vault v2---/
            [
              {
                "name": "ann",
                "ephemeral_pub": "wuXFdMSYg0MdEUm91xxeEbEFWw/v4Cl/Xso5yS0XDk4=",
                "encrypted_key": "J1sXJaUN1ZracCP+Lu/3vx9i1YBHl/YboBLBOC+dK4fWC9vdgR29F0E7aXuh54WwgQcwnJKe1T4EZDnd"
              }
            ]
            #/---data---/
            Q+VEMeCZIip8VuAv0RjcZU2RuoiGK+QqU8Y+WcCiUmeAfIiW/3vFFd8/g/P7crlC53EhTtM=
            #/---end xenvsync vault---/
            """;
    private static final String ROSTER = """
            {
              "members": [
                {
                  "name": "ann",
                  "public_key": "%s",
                  "added_at": "2026-12-21T10:17:20Z"
                }
              ]
            }
            """.formatted(ANN_PUBLIC);
    private static final String VAULT = ".env.vault";
    private static final String STAGING = ".env.staging.vault";
    private static final String PLAIN_KEY = "5a".repeat(32);

    private final Recipient ann = Recipient.parseAge("ann", ANN_PUBLIC);
    private final X25519Identity bobsKey = X25519Identity.generate();
    private final Recipient bob = Recipient.of(bobsKey.recipient());
    private final Access asBob = Access.of(Keyring.of(List.of(bobsKey)));

    private void layOutV1() throws IOException {
        bench.write(VAULT, V1);
        bench.write(STAGING, V1);
        bench.write(".xenvsync.key", PROTECTED_KEY);
        bench.environment.put("XENVSYNC_PASSPHRASE", "correct horse");
    }

    private void layOutV2() throws IOException {
        bench.write(VAULT, V2);
        bench.write(STAGING, V2);
        bench.write(Roster.FILE, ROSTER);
        bench.write(".xenvsync/identity", ANN);
    }

    private String addBob(String vault) {
        return edit(vault, usual(), open -> ((OpenVault.Shared) open).addRecipient(bob, "bob"));
    }

    private String remove(String vault, Recipient leaver) {
        return edit(vault, usual(), open -> ((OpenVault.Shared) open).removeRecipients(Set.of(leaver)));
    }

    private static byte[] v1With(String payload) {
        byte[] sealed = Gcm.seal(SecretValue.of(HexFormat.of().parseHex(PLAIN_KEY)), bytes(payload));
        return bytes("#/---xenvsync vault---/\n%s\n#/---end xenvsync vault---/\n"
                .formatted(Base64.getEncoder().encodeToString(sealed)));
    }

    @ParameterizedTest
    @EnumSource
    void readsAndWritesHoweverItWasSaved(SavedAs saved) {
        Access access = Access.of(Keyring.read("identity", saved.apply(ANN)));
        assertThat(values(saved.apply(V2), access)).isEqualTo(VALUES);
        assertThat(edited(saved.apply(V2), access, open -> open.set(secret("A", "canary-a"))))
                .isEqualTo(saved.apply(V2));
        assertThat(values(edited(saved.apply(V2), access, open -> open.unset("B")), access))
                .containsOnlyKeys("A");
        Access v1 = Access.of(Keyring.read("key", saved.apply(PLAIN_KEY + "\n")));
        assertThat(values(saved.apply(text(v1With("A=1"))), v1)).isEqualTo(Map.of("A", "1"));
    }

    @Test
    void aPlainFileThatQuotesAVaultIsNone() {
        for (String plain :
                List.of("VAULT='\n" + V1 + "'\n", "#/---xenvsync vault---/\nA=1\n", "# #/---xenvsync vault---/\n")) {
            assertThat(Vaults.recognise(".env", bytes(plain))).isEmpty();
        }
    }

    @Test
    void damageIsToldFromAMissingKey() {
        refusal(Reason.VAULT_TAMPERED, () -> values(bytes(V2.replace("Q+VE", "Q+VF")), named(ANN)));
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> values(bytes(V2), asBob)))
                .contains("ann");
        refusal(Reason.NO_MATCHING_KEY, () -> values(bytes(V1), named(PLAIN_KEY)));
        refusal(
                Reason.NO_MATCHING_KEY,
                () -> values(bytes(V2.replaceAll("wuXF.*=", "A".repeat(43) + "=")), named(ANN)));
        for (String broken :
                List.of(V2.replace("]", "canary"), V2.replace("#/---data---/", ""), V1.substring(0, 60), V1 + V1)) {
            refusal(Reason.INVALID_VAULT, () -> values(bytes(broken), named(ANN)));
        }
        refusal(Reason.LIMIT_EXCEEDED, () -> values(bytes(V2.replace("[", "[" + "{},".repeat(1000))), named(ANN)));
    }

    @Test
    void theKeyBesideTheVaultIsNotUsedWhenKeysAreNamed() throws IOException {
        layOutV1();
        assertThat(read(VAULT, usual())).isEqualTo(VALUES);
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, named(PLAIN_KEY)));
        var locations = new KeyLocations(bench.environment, bench.directory, Passphrases.NONE);
        assertThat(read(VAULT, Access.of(locations.read("key", bytes(PROTECTED_KEY)))))
                .isEqualTo(VALUES);
        bench.environment.put("XENVSYNC_PASSPHRASE", "canary");
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, usual())))
                .contains("does not unlock .xenvsync.key");
    }

    @Test
    void thePayloadIsReadAsTheToolReadsIt() {
        byte[] vault = v1With("export a b = x #c\r\nD=1\nD=a#b\u00A0\nQ=\"x\" # c\nS=y\" \nOPEN='z\nLOST=1");
        var expected = new HashMap<>(Map.of("a b", "x", "D", "a#b", "Q", "x\" # c\nS=y", "OPEN", "z\nLOST=1"));
        assertThat(values(vault, named(PLAIN_KEY))).isEqualTo(expected);
        assertThat(Vaults.parse("v", vault).open(named(PLAIN_KEY)).warnings().toString())
                .contains("OPEN is never closed");
        expected.put("NEW", "1");
        assertThat(values(edited(vault, named(PLAIN_KEY), open -> open.set(secret("NEW", "1"))), named(PLAIN_KEY)))
                .isEqualTo(expected);
        assertThat(refusal(Reason.INVALID_VAULT, () -> values(v1With("A=1\ncanary\n"), named(PLAIN_KEY))))
                .contains("line 2");
    }

    @Test
    void aValueSurvivesOrIsRefused() {
        OpenVault vault = Vaults.parse("v", bytes(V2)).open(named(ANN));
        Map<String, String> taken = setAwkwardValues(vault, 3000);
        assertThat(values(vault.save(), named(ANN))).isEqualTo(taken);
        vault.set(secret("L", "x".repeat(65_533)));
        refusal(Reason.INVALID_VALUE, () -> vault.set(secret("L", "x".repeat(65_534))));
        for (String name : List.of("", "a=b", "#a", " a", "export a", "a\nb")) {
            refusal(Reason.INVALID_NAME, () -> vault.set(secret(name, "canary")));
        }
    }

    @Test
    void rotationStrandsNoVaultAtAnyStepAndCanBeFinished() throws IOException {
        layOutV1();
        bench.write("foreign.vault", v1With("A=1"));
        Runnable bothOpen = () -> {
            assertThat(read(VAULT, usual())).isEqualTo(VALUES);
            assertThat(read(STAGING, usual())).isEqualTo(VALUES);
        };
        int steps = afterEachStep(VAULT, usual(), WithToolFiles::rotate, () -> {
            bothOpen.run();
            assertThat(edit(STAGING, usual(), WithToolFiles::rotate)).contains("foreign.vault does not open");
            assertThat(bench.directory.resolve(".xenvsync.key.next")).doesNotExist();
            bothOpen.run();
        });
        assertThat(steps).isEqualTo(6);
        assertThat(bench.read(".xenvsync.key.old")).isEqualTo(PROTECTED_KEY + "\n");
        Files.delete(bench.directory.resolve(".xenvsync.key.old"));
        assertThat(bench.read(".xenvsync.key")).startsWith("enc:").isNotEqualTo(PROTECTED_KEY);
        bench.write(".xenvsync.key", PROTECTED_KEY);
        refusal(Reason.NO_MATCHING_KEY, () -> read(STAGING, usual()));
    }

    @Test
    void rotationIsRefusedWhereItWouldLoseSomething() throws IOException {
        layOutV1();
        bench.write("foreign.vault", v1With("A=1"));
        Access foreign = named(PLAIN_KEY).withPassphrases(_ -> Optional.of(SecretValue.of("correct horse")));
        assertThat(refusal(Reason.INVALID_KEY, () -> edit("foreign.vault", foreign, WithToolFiles::rotate)))
                .contains("would replace it");
        bench.write(STAGING, "<<<<<<< ours\n" + V1 + "=======\n" + V1 + ">>>>>>> theirs\n");
        refusal(Reason.UNREADABLE_TEXT, () -> edit(VAULT, usual(), WithToolFiles::rotate));
        assertThat(bench.read(".xenvsync.key")).isEqualTo(PROTECTED_KEY);
    }

    @Test
    void onlyAddingSomeoneLetsThemIn() throws IOException {
        layOutV2();
        addBob(VAULT);
        assertThat(read(VAULT, asBob)).isEqualTo(VALUES);
        VaultFile file = file(VAULT, usual());
        assertThat(file.read().people(file.access())).isEqualTo(Map.of(ann, "ann", bob, "bob"));
        assertThat(file.edit((_, open) -> ((OpenVault.Shared) open).addRecipient(ann, "anna")))
                .isFalse();

        assertThat(edit(STAGING, usual(), open -> open.set(secret("C", "1")))).contains("lists bob");
        edit(STAGING, usual(), WithToolFiles::rotate);
        refusal(Reason.NO_MATCHING_KEY, () -> read(STAGING, asBob));
        Recipient other = Recipient.of(X25519Identity.generate().recipient());
        refusal(
                Reason.INVALID_KEY,
                () -> edit(VAULT, usual(), open -> ((OpenVault.Shared) open).addRecipient(other, "bob")));
    }

    @Test
    void eachVaultKnowsALeaverUntilItIsDealtWith() throws IOException {
        layOutV2();
        addBob(VAULT);
        addBob(STAGING);
        remove(VAULT, bob);
        assertThat(bench.read(Roster.FILE)).isEqualTo(ROSTER);
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, asBob));

        VaultFile staging = file(STAGING, usual());
        assertThat(staging.read().people(staging.access())).containsValues("ann", "bob");
        assertThat(refusal(Reason.INVALID_VAULT, () -> edit(STAGING, usual(), open -> open.set(secret("C", "1")))))
                .contains("bob", "secretenv rotate");
        assertThat(refusal(Reason.INVALID_VAULT, () -> addBob(VAULT))).contains(STAGING);
        remove(STAGING, bob);
        refusal(Reason.NO_MATCHING_KEY, () -> read(STAGING, asBob));
        assertThat(read(STAGING, usual())).isEqualTo(VALUES);
    }

    @Test
    void aRemovalThatWasCutShortIsFinishedByRotating() throws IOException {
        layOutV2();
        addBob(VAULT);
        int steps =
                afterEachStep(VAULT, usual(), open -> ((OpenVault.Shared) open).removeRecipients(Set.of(bob)), () -> {
                    edit(VAULT, usual(), WithToolFiles::rotate);
                    assertThat(read(VAULT, usual())).isEqualTo(VALUES);
                    refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, asBob));
                });
        assertThat(steps).isEqualTo(2);
    }

    @Test
    void nobodyIsLockedOutAndNothingFallsBackToV1() throws IOException {
        layOutV2();
        refusal(Reason.INVALID_KEY, () -> remove(VAULT, ann));
        bench.write(
                Roster.FILE,
                ROSTER.replace(
                        ANN_PUBLIC,
                        Base64.getEncoder().encodeToString(bobsKey.recipient().publicKey())));
        refusal(Reason.INVALID_KEY, () -> edit(VAULT, usual(), WithToolFiles::rotate));
        refusal(Reason.INVALID_VAULT, () -> edit(VAULT, usual(), open -> open.unset("B")));
        Files.delete(bench.directory.resolve(Roster.FILE));
        refusal(Reason.NOT_FOUND, () -> edit(VAULT, usual(), WithToolFiles::rotate));
        refusal(Reason.NOT_FOUND, () -> addBob(VAULT));
        refusal(Reason.NOT_FOUND, () -> create(new XenvsyncFormat(), ".env.ci.vault", asBob, bob));
        edit(VAULT, usual(), open -> open.unset("B"));
        assertThat(bench.read(VAULT)).startsWith(V2.substring(0, V2.indexOf("Q+VE")));
    }

    @Test
    void aNewVaultIsV2ForTheX25519Keys() {
        var pgp = new Recipient(Recipient.Kind.PGP, "A".repeat(40));
        refusal(Reason.UNSUPPORTED, () -> create(new XenvsyncFormat(), VAULT, asBob, pgp, ann));
        create(new XenvsyncFormat(), VAULT, asBob, bob, pgp, ann);
        assertThat(read(VAULT, asBob)).isEqualTo(VALUES);
        assertThat(read(VAULT, named(ANN))).isEqualTo(VALUES);
        VaultFile file = file(VAULT, asBob);
        assertThat(file.read().recipients(file.access())).containsExactly(bob, ann);
        assertThat(file.read().people(file.access())).isEmpty();
    }

    @Test
    void aSyntaxErrorHasItsLine() {
        assertThat(refusal(Reason.INVALID_SETTINGS, () -> Roster.parse(bytes(ROSTER.replace("\"ann\"", "canary")))))
                .contains(Roster.FILE + " is not valid JSON at line 4");
        assertThat(refusal(
                        Reason.INVALID_VAULT,
                        () -> Vaults.parse("v", bytes("# note\n" + V2.replace("\"ann\"", "canary")))))
                .contains("not valid JSON at line 5");
    }

    @Test
    void aSlotsNameDoesNotProveThatANewKeyCanRead() throws IOException {
        layOutV2();
        addBob(VAULT);
        X25519Identity newKey = X25519Identity.generate();
        bench.write(
                Roster.FILE,
                new Roster(List.of(
                                Roster.parse(bytes(ROSTER)).members().getFirst(),
                                new Roster.Member("bob", newKey.recipient(), "2020-01-02T00:00:00Z")))
                        .write());
        Files.setLastModifiedTime(bench.directory.resolve(VAULT), FileTime.from(Instant.parse("2020-01-01T00:00:00Z")));
        assertThat(refusal(Reason.INVALID_VAULT, () -> edit(VAULT, usual(), open -> open.set(secret("C", "1")))))
                .contains("key for bob", "secretenv rotate");

        assertThat(edit(
                        VAULT,
                        usual(),
                        open -> ((OpenVault.Shared) open).addRecipient(Recipient.of(newKey.recipient()), "bob")))
                .contains("new data key");
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, asBob));
        edit(VAULT, usual(), open -> open.set(secret("C", "1")));
        assertThat(read(VAULT, Access.of(Keyring.of(List.of(newKey))))).containsEntry("C", "1");
    }

    @Test
    void retiredKeysStillOpenOtherBranchesAndAWriteUnderOneIsNoticed() throws IOException {
        layOutV1();
        assertThat(edit(VAULT, usual(), WithToolFiles::rotate)).contains("kept in .xenvsync.key.old");
        byte[] second = bench.bytes(VAULT);
        edit(VAULT, usual(), WithToolFiles::rotate);
        assertThat(bench.read(".gitignore")).contains(".xenvsync.key.old");
        assertThat(Files.getPosixFilePermissions(bench.directory.resolve(".xenvsync.key.old")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(edit(VAULT, usual(), open -> open.unset("B"))).doesNotContain("retired");

        Access here = file(VAULT, usual()).access();
        byte[] branch = edited(bytes(V1), here, open -> open.set(secret("C", "1")));
        bench.write(
                VAULT,
                VaultMerge.merge(VAULT, bytes(V1), branch, bench.bytes(VAULT), here, _ -> false)
                        .content());
        var locations = new KeyLocations(bench.environment, bench.directory, Passphrases.NONE);
        assertThat(read(VAULT, Access.of(locations.read("key", bench.bytes(".xenvsync.key")))))
                .containsOnlyKeys("A", "C");
        assertThat(values(branch, Access.of(locations.read("key", bench.bytes(".xenvsync.key.old")))))
                .containsKey("C");

        bench.write(VAULT, V1);
        bench.write(STAGING, second);
        assertThat(edit(VAULT, usual(), open -> open.unset("B"))).contains("a rotation retired");
        edit(VAULT, usual(), WithToolFiles::rotate);
        Files.delete(bench.directory.resolve(".xenvsync.key.old"));
        assertThat(read(VAULT, usual())).containsOnlyKeys("A");
        assertThat(read(STAGING, usual())).isEqualTo(VALUES);
    }

    @Test
    void aRotationPassesOverNoMarkedFileInSilence() throws IOException {
        layOutV1();
        bench.write(STAGING, "stray\n" + V1);
        assertThat(refusal(Reason.INVALID_VAULT, () -> edit(VAULT, usual(), WithToolFiles::rotate)))
                .contains(STAGING);
        Files.move(bench.directory.resolve(STAGING), bench.directory.resolve("stray"));
        bench.write("cut", V1.substring(0, 60));
        assertThat(edit(VAULT, usual(), WithToolFiles::rotate)).contains("stray looks like", "cut looks like");
    }
}
