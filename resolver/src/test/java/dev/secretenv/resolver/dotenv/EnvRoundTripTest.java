package dev.secretenv.resolver.dotenv;

import static dev.secretenv.resolver.Values.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.SecretValue;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class EnvRoundTripTest {
    @Provide
    Arbitrary<String> awkwardText() {
        return Arbitraries.of(
                        "'",
                        "\"",
                        "`",
                        "\\",
                        "$",
                        "#",
                        " ",
                        "\t",
                        "\n",
                        "\r",
                        "=",
                        "n",
                        "a",
                        "\u00e9",
                        "\uD83D\uDD11",
                        "\uFEFF",
                        "'\\''",
                        "'\"'\"'",
                        "\nB=1",
                        "\n<<<<<<< a\n>>>>>>> b",
                        "ENC[AES256_GCM,")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "1", tries = 5000)
    void anyTextReadsBackUnchanged(@ForAll("awkwardText") String value, @ForAll boolean crlf) {
        EnvFile before = EnvFile.parse("f", bytes("A=1\nK=old # why\nZ='2'\n".replace("\n", crlf ? "\r\n" : "\n")));
        EnvFile after = EnvFile.parse("f", before.revealWith("K", SecretValue.of(value)));
        assertThat(EnvFileTest.values(after)).isEqualTo(Map.of("A", "1", "K", value, "Z", "2"));
        assertThat(after.entries().get("K").kind()).isEqualTo(EnvEntry.Kind.TEXT);
    }
}
