package dev.secretenv.resolver.vault.dotenvvault;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.secret;
import static dev.secretenv.resolver.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Corpus;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SavedAs;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.Vaults;
import dev.secretenv.resolver.vault.WithToolFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DotenvVaultTest extends WithToolFiles {
    private static final String VAULT = ".env.vault";
    private static final String DEVELOPMENT = uri("11", "development");
    private static final String PRODUCTION = uri("22", "production");
    private static final String KEYS =
            "# keys\nDOTENV_KEY_PRODUCTION=\"%s\"\nDOTENV_KEY_DEVELOPMENT=\"%s\"\n".formatted(PRODUCTION, DEVELOPMENT);
    private static final String PRODUCTION_LINE = line("22", "PRODUCTION", "A=live\n");
    private static final String TEXT =
            "# built\n" + line("11", "DEVELOPMENT", "# note\nA=canary-a\nB=\"two\\nlines\"\n") + PRODUCTION_LINE
                    + "DOTENV_VAULT_PRODUCTION_VERSION=3\n";
    private static final Map<String, String> LIVE = Map.of("A", "live");

    private static String uri(String hexByte, String environment) {
        return "dotenv://:key_" + hexByte.repeat(32) + "@dotenv.local/vault/.env.vault?environment=" + environment;
    }

    private static String line(String hexByte, String environment, String plain) {
        byte[] sealed = Gcm.seal(SecretValue.of(HexFormat.of().parseHex(hexByte.repeat(32))), bytes(plain));
        return "DOTENV_VAULT_%s=\"%s\"\n"
                .formatted(environment, Base64.getEncoder().encodeToString(sealed));
    }

    @BeforeEach
    void layOut() throws IOException {
        bench.write(VAULT, TEXT);
        bench.write(".env.keys", KEYS);
    }

    private Map<String, String> nodeReads(String entryName) throws IOException {
        return Corpus.json(bytes(bench.run("node-dotenv", "-p", """
                const dotenv = require('dotenv')
                const DOTENV_KEY = dotenv.parse(fs.readFileSync('.env.keys'))[process.argv[1]]
                JSON.stringify(dotenv._parseVault({DOTENV_KEY}))
                """, entryName)));
    }

    @ParameterizedTest
    @EnumSource
    void readsAndWritesHoweverItWasSaved(SavedAs saved) {
        Access access = Access.of(Keyring.read("keys", saved.apply(KEYS)));
        assertThat(Vaults.parse("v", saved.apply(TEXT)).environments()).containsExactly("", "production");
        assertThat(values(saved.apply(TEXT), access)).isEqualTo(VALUES);
        assertThat(edited(saved.apply(TEXT), access, open -> open.set(secret("A", "canary-a"))))
                .isEqualTo(saved.apply(TEXT));
        assertThat(values(edited(saved.apply(TEXT), access, open -> open.unset("B")), access))
                .containsOnlyKeys("A");
    }

    @Test
    void aPlainFileWithTheToolsNamesIsNone() {
        for (String plain :
                List.of("V='\n" + TEXT + "'\n", "A=1\n" + PRODUCTION_LINE, "DOTENV_VAULT_DISABLE_AUTOUPDATE=1\n")) {
            assertThat(Vaults.recognise(".env", bytes(plain))).isEmpty();
        }
    }

    @Test
    void aSingleKeyAsksForItsEnvironmentAndNeverServesAnother() {
        assertThat(read(VAULT, named(PRODUCTION))).isEqualTo(LIVE);
        assertThat(read(VAULT, named(uri("33", "production") + ", " + PRODUCTION)))
                .isEqualTo(LIVE);
        assertThat(read(VAULT, named(PRODUCTION + "," + DEVELOPMENT))).isEqualTo(VALUES);
        assertThat(read(VAULT, named(KEYS).withEnvironment("production"))).isEqualTo(LIVE);
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, named(DEVELOPMENT).withEnvironment("production")));
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, named(uri("33", "production"))));
        assertThat(refusal(Reason.NOT_FOUND, () -> read(VAULT, named(KEYS).withEnvironment("ci"))))
                .contains("no environment ci; it has development, production");
    }

    @Test
    void theVariableNeverFallsBackToDevelopmentNorTheFileToProduction() throws IOException {
        assertThat(read(VAULT, usual())).isEqualTo(VALUES);
        bench.environment.put("DOTENV_KEY", PRODUCTION + "," + DEVELOPMENT);
        assertThat(read(VAULT, usual())).isEqualTo(LIVE);
        bench.environment.put("DOTENV_KEY", "dotenv://:key_canary@x/?environment=production");
        refusal(Reason.INVALID_KEY, () -> read(VAULT, usual()));
        bench.environment.remove("DOTENV_KEY");
        bench.write(".env.keys", "DOTENV_KEY_PRODUCTION=" + PRODUCTION);
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, usual()));
    }

    @Test
    void nodeReadsEveryValueThatIsNotRefused() throws IOException {
        var taken = new HashMap<String, String>();
        edit(VAULT, usual(), open -> taken.putAll(setAwkwardValues(open, 5000)));
        assertThat(read(VAULT, usual())).isEqualTo(taken);
        assertThat(nodeReads("DOTENV_KEY_DEVELOPMENT")).isEqualTo(taken);
        assertThat(bench.read(VAULT)).startsWith("# built\n").contains(PRODUCTION_LINE, "_VERSION=3");
        refusal(Reason.INVALID_NAME, () -> edit(VAULT, usual(), open -> open.set(secret("a b", "canary"))));
    }

    @Test
    void rotationStrandsNothingAtAnyStep() throws IOException {
        int steps = afterEachStep(VAULT, usual(), WithToolFiles::rotate, () -> {
            assertThat(read(VAULT, usual())).isEqualTo(VALUES);
            assertThat(edit(VAULT, usual(), WithToolFiles::rotate))
                    .contains("DOTENV_KEY")
                    .doesNotContain("key_");
            assertThat(read(VAULT, usual())).isEqualTo(VALUES);
        });
        assertThat(steps).isEqualTo(2);
        assertThat(bench.read(".env.keys")).contains("# keys", PRODUCTION, "," + DEVELOPMENT);
        assertThat(nodeReads("DOTENV_KEY_DEVELOPMENT")).isEqualTo(VALUES);
        refusal(Reason.NO_MATCHING_KEY, () -> read(VAULT, named(DEVELOPMENT)));
    }

    @Test
    void aNewVaultGetsAKeyThatGitIgnores() throws IOException {
        Files.delete(bench.directory.resolve(VAULT));
        create(new DotenvVaultFormat(), VAULT, usual().withEnvironment("ci"));
        assertThat(nodeReads("DOTENV_KEY_CI")).isEqualTo(VALUES);
        assertThat(bench.read(".gitignore")).contains(".env.keys");
    }

    @Test
    void differentEnvironmentsMergeWithNoKey() {
        byte[] ours = edited(bytes(TEXT), named(DEVELOPMENT), open -> open.unset("B"));
        byte[] theirs =
                edited(bytes(TEXT + line("44", "CI", "")), named(PRODUCTION), open -> open.set(secret("A", "new")));
        Merged merged = merge(bytes(TEXT), ours, theirs, Access.of(Keyring.of(List.of())));
        assertThat(merged.conflicts()).isEmpty();
        assertThat(values(merged.content(), named(DEVELOPMENT))).containsOnlyKeys("A");
        assertThat(values(merged.content(), named(PRODUCTION))).isEqualTo(Map.of("A", "new"));
        assertThat(values(merged.content(), named(uri("44", "ci")))).isEmpty();
    }

    @Test
    void oneEnvironmentMergesByValueUnderTheNewerKey() {
        byte[] ours = bytes(TEXT.replace(PRODUCTION_LINE, line("22", "PRODUCTION", "A=ours\nB=1"))
                .replace("N=3", "N=4"));
        byte[] theirs = bytes(TEXT.replace(PRODUCTION_LINE, line("33", "PRODUCTION", "A=theirs\nC=2"))
                .replace("N=3", "N=5"));
        Merged merged = merge(bytes(TEXT), ours, theirs, named(PRODUCTION + "," + uri("33", "production")));
        assertThat(merged.conflicts()).containsExactly("A (production)");
        assertThat(values(merged.content(), named(uri("33", "production"))))
                .isEqualTo(Map.of("A", "ours", "B", "1", "C", "2"));
        assertThat(text(merged.content())).contains("_VERSION=\"5\"");
    }

    @Test
    void theFirstKeyOutlivesManyRotationsAndAWriteUnderItIsNoticed() throws IOException {
        for (int i = 0; i < 20; i++) {
            assertThat(edit(VAULT, usual(), WithToolFiles::rotate)).contains("old key is kept in .env.keys");
        }
        assertThat(edit(VAULT, usual(), open -> open.unset("B"))).doesNotContain("retired");
        bench.write(VAULT, TEXT);
        assertThat(nodeReads("DOTENV_KEY_DEVELOPMENT")).isEqualTo(VALUES);
        assertThat(edit(VAULT, usual(), open -> open.unset("B"))).contains("a rotation retired");
    }

    @Test
    void aMergeOfTwoRotationsLeavesTheRetiredKey() throws IOException {
        edit(VAULT, usual(), WithToolFiles::rotate);
        byte[] ours = bench.bytes(VAULT);
        edit(VAULT, usual(), WithToolFiles::rotate);
        bench.write(
                VAULT,
                merge(
                                bytes(TEXT),
                                ours,
                                bench.bytes(VAULT),
                                file(VAULT, usual()).access())
                        .content());
        assertThat(edit(VAULT, usual(), open -> open.unset("B"))).doesNotContain("retired");
    }
}
