package dev.secretenv.resolver.dotenv;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.text;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SavedAs;
import dev.secretenv.resolver.SecretValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class EnvFileTest {
    static Map<String, String> values(EnvFile file) {
        var values = new LinkedHashMap<String, String>();
        file.entries()
                .forEach((name, entry) -> values.put(name, text(entry.value().reveal())));
        return values;
    }

    private static EnvFile parse(String text) {
        return EnvFile.parse(".env", bytes(text));
    }

    static Stream<Arguments> readings() {
        return Stream.of(
                arguments("\t export  K =  two words  ", "two words", List.of()),
                arguments("K=x=y== # note", "x=y==", List.of()),
                arguments("K=x#y", "x#y", List.of(Doubt.HASH)),
                arguments("K=x #y", "x", List.of(Doubt.HASH)),
                arguments("K= #y", "", List.of(Doubt.HASH)),
                arguments("K=$2y$05$salt", "$2y$05$salt", List.of()),
                arguments("K=$UP/x", "$UP/x", List.of(Doubt.DOLLAR)),
                arguments("K=\"$(id)\"", "$(id)", List.of(Doubt.DOLLAR)),
                arguments("K='${UP}'", "${UP}", List.of()),
                arguments("K=\"\\${UP}\"", "${UP}", List.of(Doubt.ESCAPE)),
                arguments("K=x\\ny", "x\\ny", List.of()),
                arguments("K=\"x\\ny\\r\"", "x\ny\r", List.of()),
                arguments("K=\"\\d+\"", "\\d+", List.of()),
                arguments("K='x\\'", "x\\", List.of()),
                arguments("K='it'\\''s'\"'\"''", "it's'", List.of()),
                arguments("K=`id`", "id", List.of(Doubt.BACKTICKS)),
                arguments("K=\"[\"x\"]\" ", "[\"x\"]", List.of(Doubt.INNER_QUOTES)),
                arguments("K='x\r\ny\rz' # note", "x\ny\nz", List.of()),
                arguments("K=\"x\nNEXT=1\"", "x\nNEXT=1", List.of(Doubt.SWALLOWED_ENTRY)),
                arguments("K=\u201Cx\u201D", "\u201Cx\u201D", List.of(Doubt.ODD_CHARACTER)),
                arguments("K=x\nexport K # again", "x", List.of()));
    }

    @ParameterizedTest
    @MethodSource("readings")
    void readsWhatPeopleWrite(String entry, String value, List<Doubt> doubts) {
        EnvFile file = parse("UP=1\n" + entry);
        assertThat(values(file)).isEqualTo(Map.of("UP", "1", "K", value));
        assertThat(file.warnings())
                .isEqualTo(doubts.stream()
                        .map(doubt -> doubt.about(".env", 2, "K"))
                        .toList());
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                arguments("K: canary", SyntaxError.BAD_LINE),
                arguments("canary", SyntaxError.BAD_LINE),
                arguments("export canary", SyntaxError.BAD_LINE),
                arguments("=canary", SyntaxError.BAD_LINE),
                arguments("K='canary\nmore", SyntaxError.UNCLOSED_QUOTE),
                arguments("K=\"canary\\\"", SyntaxError.UNCLOSED_QUOTE),
                arguments("K=\"canary\"#note", SyntaxError.TEXT_AFTER_QUOTE),
                arguments("K='canary\\'s'", SyntaxError.TEXT_AFTER_QUOTE),
                arguments("K=\"canary\nL=\"x\"", SyntaxError.TEXT_AFTER_QUOTE),
                arguments("K=\"D:\\canary\\new\"", SyntaxError.MIXED_ESCAPES));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aMistakeRefusesTheFileByLineAndShowsNoText(String entry, SyntaxError error) {
        assertThat(refusal(Reason.INVALID_ENV_FILE, () -> parse("A='1\r\n2'\r\n" + entry)))
                .contains(".env:3: " + error.cause);
    }

    @Test
    void aRepeatedNameTakesItsLastValue() {
        EnvFile file = parse("K=1\nexport=2\nK=3\n");
        assertThat(values(file)).containsExactly(Map.entry("K", "3"), Map.entry("export", "2"));
        assertThat(file.warnings()).containsExactly(Doubt.DUPLICATE.about(".env", 3, "K"));
    }

    @ParameterizedTest
    @EnumSource
    void howTheFileWasSavedDoesNotMatter(SavedAs saved) {
        assertThat(values(EnvFile.parse(".env", saved.apply("A=caf\u00e9\n# note\nB='x y'\n"))))
                .isEqualTo(Map.of("A", "caf\u00e9", "B", "x y"));
    }

    @Test
    void whatIsNotTheFileIsNamed() {
        Map.of(
                        ".env:2: bad encoding: the text is not valid UTF-8", "A=1\nB=canary\u00e9".getBytes(ISO_8859_1),
                        "UTF-16 with no byte-order mark", "A=canary".getBytes(UTF_16LE),
                        "Git LFS pointer", bytes("version https://git-lfs.github.com/spec/v1\noid sha256:0\n"),
                        ".env:2: Git's conflict markers",
                                bytes("A='\n<<<<<<< HEAD\ncanary\n=======\ny\n>>>>>>> other\n'\n"))
                .forEach((message, content) -> assertThat(
                                refusal(Reason.UNREADABLE_TEXT, () -> EnvFile.parse(".env", content)))
                        .contains(message));
    }

    @Test
    void tooManyEntriesOrBytesAreRefusedByName() {
        assertThat(refusal(Reason.LIMIT_EXCEEDED, () -> parse("A=1\n".repeat(100_001))))
                .contains("100,000 entries");
        assertThat(refusal(Reason.LIMIT_EXCEEDED, () -> parse("#".repeat((16 << 20) + 1))))
                .contains("16 MiB");
    }

    @Test
    void anEditKeepsEverythingElse() {
        String before = "# top\n  export A = old  # why\nB= # secretenv:optional\nC='x\ny'";
        byte[] content = SavedAs.POWERSHELL.apply(before);
        content = EnvFile.parse("f", content).revealWith("A", SecretValue.of("new\nlines"));
        content = EnvFile.parse("f", content).revealWith("B", SecretValue.of("b"));
        content = EnvFile.parse("f", content).revealWith("D", SecretValue.EMPTY);
        assertThat(content)
                .isEqualTo(SavedAs.POWERSHELL.apply(
                        "# top\n  export A = 'new\nlines'  # why\nB=b # secretenv:optional\nC='x\ny'\nD=''\n"));
    }

    @Test
    void removingANameLeavesAFileThatStillParses() {
        assertThat(text(parse("A=1\nB='x\ny'\nexport B\nB=2 # why\nC=3").revealWithout("B")))
                .isEqualTo("A=1\nC=3");
    }

    @Test
    void writesTheFormThatMostToolsAgreeOn() {
        Map.of(
                        "u@h:1/p,+=%", "K=u@h:1/p,+=%\n",
                        "a $b\nc", "K='a $b\nc'\n",
                        "it's $5\r", "K=\"it's \\$5\\r\"\n",
                        "op://a/it's", "K='op://a/it'\\''s'\n")
                .forEach((value, line) -> assertThat(EnvWriter.revealLine("K", SecretValue.of(value)))
                        .isEqualTo(line));
    }

    @Test
    void whatCannotBeWrittenIsRefusedByName() {
        for (SecretValue value : List.of(SecretValue.of("canary\0"), SecretValue.of(new byte[] {-1}))) {
            assertThat(refusal(Reason.INVALID_VALUE, () -> EnvWriter.revealLine("K", value)))
                    .contains("value of K");
        }
        refusal(Reason.INVALID_NAME, () -> EnvWriter.revealLine("a b", SecretValue.EMPTY));
    }
}
