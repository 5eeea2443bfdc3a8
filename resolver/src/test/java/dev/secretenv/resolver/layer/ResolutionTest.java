package dev.secretenv.resolver.layer;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.revealed;
import static dev.secretenv.resolver.Values.secret;
import static dev.secretenv.resolver.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.age.X25519Identity;
import dev.secretenv.resolver.dotenv.EnvWriter;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.sops.CreationRule;
import dev.secretenv.resolver.vault.sops.SopsVault;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ResolutionTest {
    private final X25519Identity identity = X25519Identity.generate();
    private final Keyring keys = Keyring.of(List.of(identity));

    private byte[] encrypted(Map<String, String> values) {
        var rule = CreationRule.forAnyOf(List.of(Recipient.of(identity.recipient())));
        OpenVault vault = SopsVault.create("v", rule, keys);
        values.forEach((name, value) -> vault.set(secret(name, value)));
        return vault.save();
    }

    private Supplier<Layer> vault(Map<String, String> values) {
        return () -> Layer.vault("secrets.env", encrypted(values), Access.of(keys), _ -> true);
    }

    private Supplier<Layer> dotenv(String origin, String text) {
        return () -> Layer.dotenv(origin, bytes(text), Access.of(keys), _ -> true);
    }

    @Test
    void theLaterLayerWinsUnlessItAsksForTheLowerValue() {
        Resolution resolution = Resolution.of(List.of(
                dotenv(".env.shared", "A=shared\nB=shared\n"),
                vault(Map.of("B", "vault", "C", "vault", "D", "vault", "E", "vault")),
                dotenv(".env", "A=\nC=\nD=\"\"\nE=own\nLOST=\nSPARE= # secretenv:optional\n")));
        assertThat(revealed(resolution.values()))
                .isEqualTo(Map.of("A", "shared", "B", "vault", "C", "vault", "D", "", "E", "own", "LOST", ""));
        assertThat(resolution.layerOf("C").origin()).isEqualTo("secrets.env");
        assertThat(resolution.warnings())
                .extracting(Warning::cause)
                .containsExactly(".env:5: LOST has no value in a lower layer, and stays empty");
    }

    @Test
    void anEnvFileInheritsAndOverridesANamespacedNameUnderItsOwnSpelling() {
        Resolution resolution = Resolution.of(
                List.of(vault(Map.of("db::A", "vault", "db::B", "vault")), dotenv(".env", "DB_A=\nDB_B=own\n")));
        assertThat(revealed(resolution.values())).isEqualTo(Map.of("db::A", "vault", "db::B", "own"));
    }

    @Test
    void withNoVaultAnEmptyValueNeedsNoWarning() {
        assertThat(Resolution.of(List.of(dotenv(".env", "A=\n"))).warnings()).isEmpty();
    }

    @Test
    void aVaultsValuesAreFinal() {
        var values = Map.of("A", "op://a/b/c", "B", "${A} $(id)", "C", "", "D", "'quoted'");
        assertThat(revealed(Resolution.of(List.of(dotenv("low", "C=low"), vault(values)))
                        .values()))
                .isEqualTo(values);
    }

    @Test
    void anEnvFileThatWasEncryptedInPlaceIsDecrypted() {
        byte[] content = encrypted(Map.of("A", "1"));
        assertThat(revealed(Resolution.of(List.of(() -> Layer.dotenv(".env", content, Access.of(keys), _ -> true)))
                        .values()))
                .isEqualTo(Map.of("A", "1"));
    }

    @Test
    void aValueThatQuotesAVaultDoesNotMakeItsFileOne() {
        for (String value : List.of("x: 1\nsops:\n  a: b\n", "\n[sops]\n", text(encrypted(Map.of("A", "1"))))) {
            assertThat(revealed(Resolution.of(List.of(dotenv(".env", EnvWriter.revealLine("V", SecretValue.of(value)))))
                            .values()))
                    .isEqualTo(Map.of("V", value));
        }
    }

    @Test
    void oneRunReportsEveryProblem() {
        String problems = refusal(
                Reason.INVALID_ENV_FILE,
                () -> Resolution.of(List.of(
                        dotenv("one", "A='canary"),
                        () -> Layer.vault(
                                "two", encrypted(Map.of("A", "canary")), Access.of(Keyring.of(List.of())), _ -> true),
                        dotenv("three", "B=op://canary\nC=\"bws://canary\"\nD=ENC[AES256_GCM,canary]\n"),
                        dotenv("four", "DOTENV_PUBLIC_KEY=02\nE='encrypted:canary'\n"))));
        assertThat(problems).contains("one:1", "opens two", "three:1: B", "three:2: C", "three:3: D", "four:2: E");
    }

    @Test
    void aReferenceThatIsQuotedOrOverriddenIsNoProblem() {
        Resolution resolution = Resolution.of(List.of(dotenv("a", "A='op://a'\nB=bw://b/c"), dotenv("b", "B=local")));
        assertThat(revealed(resolution.values())).isEqualTo(Map.of("A", "op://a", "B", "local"));
    }

    @Test
    void selectRenamesAndThenThePrefixIsAdded() {
        Layer layer = dotenv("f", "A=1\nB=2\n").get();
        assertThat(revealed(Resolution.of(
                                List.of(() -> layer.select(Map.of("X", "A")).prefix("APP_")))
                        .values()))
                .isEqualTo(Map.of("APP_X", "1"));
        assertThat(refusal(Reason.NAME_NOT_FOUND, () -> layer.select(Map.of("A", "X"))))
                .contains("f has no X");
    }

    @Test
    void eachDestinationTakesWhatItCanHold() {
        assertThat(Destination.SHELL.accept(secret("db::URL", "x"))).containsOnlyKeys("DB_URL");
        assertThat(Destination.ENVIRONMENT.accept(secret("1.a-b", "x"))).containsOnlyKeys("1.a-b");
        assertThat(Destination.SECRET.accept(secret("A", "\0"))).containsOnlyKeys("A");
        refusal(Reason.INVALID_NAME, () -> Destination.SHELL.accept(secret("a.b", "canary")));
        refusal(Reason.INVALID_VALUE, () -> Destination.ENVIRONMENT.accept(secret("A", "canary\0")));
        for (String name : List.of("", ".", "..data", "a b", "a=b", "a/b", "\u00e9", "x".repeat(254))) {
            refusal(Reason.INVALID_NAME, () -> Destination.SECRET.accept(secret(name, "canary")));
        }
        assertThat(refusal(
                        Reason.INVALID_NAME,
                        () -> Destination.SECRET.accept(
                                Map.of("db::URL", SecretValue.EMPTY, "DB_URL", SecretValue.EMPTY))))
                .contains("would both become DB_URL");
    }

    @Test
    void loaderNamesMatchWholeOrByPrefix() {
        assertThat(List.of("PATH", "LD_PRELOAD", "DYLD_X", "NODE_OPTIONS")).allMatch(LoaderNames::contains);
        assertThat(List.of("PATHS", "LDAP_URL", "NODE_ENV", "")).noneMatch(LoaderNames::contains);
    }
}
