package dev.secretenv.resolver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class SecretValueTest {
    @Test
    void printingItShowsNothing() {
        assertThat(Map.of("K", SecretValue.of("canary")).toString()).isEqualTo("{K=<redacted>}");
    }

    @Test
    void itSharesNoArrayWithItsCaller() {
        byte[] source = {1};
        SecretValue value = SecretValue.of(source);
        source[0] = 2;
        value.reveal()[0] = 3;
        assertThat(value.reveal()).containsExactly(1);
    }

    @Test
    void bytesThatAreNotTextAreNotRepaired() {
        assertThat(SecretValue.of(new byte[] {(byte) 0xE9}).revealText()).isEmpty();
    }

    @Test
    void aHostileNameCannotDriveATerminal() {
        assertThat(Problem.show("a\u001b[2J\nb\u202e")).isEqualTo("a\\u001b[2J\\u000ab\\u202e");
        assertThat(Problem.show("x".repeat(500))).hasSize(103);
    }
}
