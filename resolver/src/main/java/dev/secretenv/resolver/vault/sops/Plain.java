package dev.secretenv.resolver.vault.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.SecretValue;

/** A leaf's plaintext, in the form that is encrypted and that the MAC takes. */
record Plain(Leaf.Type type, byte[] bytes) {
    static Plain of(Leaf clear) {
        return new Plain(clear.type(), clear.text().getBytes(UTF_8));
    }

    SecretValue value() {
        return type.present(bytes);
    }
}
