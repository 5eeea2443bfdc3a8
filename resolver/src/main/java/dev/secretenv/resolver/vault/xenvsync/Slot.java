package dev.secretenv.resolver.vault.xenvsync;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.age.X25519Identity;
import dev.secretenv.resolver.age.X25519Recipient;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.KeyText;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.bouncycastle.crypto.digests.SHA256Digest;

/** A V2 vault's data key, wrapped for one member. It does not say for which public key, and its name proves nothing. */
record Slot(String name, String ephemeralKey, String wrappedKey) {
    static Slot parse(Map<String, String> json) {
        return new Slot(
                json.getOrDefault("name", ""),
                json.getOrDefault("ephemeral_pub", ""),
                json.getOrDefault("encrypted_key", ""));
    }

    static Slot wrap(String name, X25519Recipient member, SecretValue dataKey) {
        var ephemeral = X25519Identity.generate();
        SecretValue wrapping = wrappingKey(ephemeral.agree(member.publicKey()).orElseThrow());
        Base64.Encoder base64 = Base64.getEncoder();
        return new Slot(
                name,
                base64.encodeToString(ephemeral.recipient().publicKey()),
                base64.encodeToString(Gcm.seal(wrapping, dataKey.reveal())));
    }

    /** Nothing if it is someone else's, or malformed. */
    Optional<SecretValue> unwrap(X25519Identity identity) {
        return KeyText.base64(wrappedKey)
                .filter(wrapped -> wrapped.length == Gcm.NONCE_BYTES + Gcm.KEY_BYTES + Gcm.TAG_BYTES)
                .flatMap(wrapped -> KeyText.base64Key(ephemeralKey)
                        .flatMap(identity::agree)
                        .flatMap(shared -> Gcm.open(wrappingKey(shared), wrapped)))
                .map(SecretValue::of);
    }

    Map<String, String> json() {
        var json = new LinkedHashMap<String, String>();
        json.put("name", name);
        json.put("ephemeral_pub", ephemeralKey);
        json.put("encrypted_key", wrappedKey);
        return json;
    }

    private static SecretValue wrappingKey(SecretValue shared) {
        var digest = new SHA256Digest();
        digest.update(shared.reveal(), 0, shared.length());
        byte[] key = new byte[digest.getDigestSize()];
        digest.doFinal(key, 0);
        return SecretValue.of(key);
    }
}
