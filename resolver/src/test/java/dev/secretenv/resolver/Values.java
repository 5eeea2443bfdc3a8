package dev.secretenv.resolver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.function.Executable;

/** Short ways to state values and failures. Any value that must not leak is spelled with "canary". */
public final class Values {
    private Values() {}

    public static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    public static String text(byte[] bytes) {
        return new String(bytes, UTF_8);
    }

    public static Map<String, String> revealed(Map<String, SecretValue> values) {
        var revealed = new LinkedHashMap<String, String>();
        values.forEach((name, value) -> revealed.put(name, value.isNull() ? null : text(value.reveal())));
        return revealed;
    }

    public static Map<String, SecretValue> secret(String name, String value) {
        return Map.of(name, SecretValue.of(value));
    }

    /** Asserts the first problem's reason, and that no problem shows a value. Gives all their texts. */
    public static String refusal(Reason reason, Executable action) {
        ProblemException failure = assertThrows(ProblemException.class, action);
        String all = failure.problems().toString();
        assertThat(failure.reason()).as(all).isEqualTo(reason);
        assertThat(all).doesNotContain("canary").doesNotContain("AGE-SECRET-KEY-1");
        return all;
    }
}
