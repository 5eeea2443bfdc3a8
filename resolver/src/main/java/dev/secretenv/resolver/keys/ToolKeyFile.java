package dev.secretenv.resolver.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.age.X25519Identity;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Recognises the key files of xenvsync, dotenv-vault and dotenvx by their content. */
final class ToolKeyFile {
    private ToolKeyFile() {}

    /** {@code known} is a passphrase to try on a protected xenvsync key before anyone is asked. */
    static Optional<KeySource> parse(String origin, String text, Optional<SecretValue> known, Passphrases passphrases) {
        String bare = text.lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .collect(Collectors.joining("\n"));
        if (bare.startsWith(XenvsyncKey.PROTECTED) || bare.contains("\n" + XenvsyncKey.PROTECTED)) {
            return Optional.of(KeySource.lazy(
                    XenvsyncKey.class, () -> XenvsyncKey.parseAll(origin, bare.getBytes(UTF_8), known, passphrases)));
        }
        if (bare.startsWith(DotenvVaultKey.SCHEME)) {
            return Optional.of(
                    KeySource.ofTools(DotenvKeys.selectingIfAlone(DotenvKeys.vaultKeys(origin, bare), true)));
        }
        if (bare.contains(DotenvVaultKey.VARIABLE) || bare.contains(DotenvxKey.VARIABLE)) {
            return Optional.of(DotenvKeys.parse(origin, text, true))
                    .filter(keys -> !keys.isEmpty())
                    .map(KeySource::ofTools);
        }
        if (KeyText.hex(bare.substring(0, Math.min(bare.length(), 2 * Gcm.KEY_BYTES)))
                .isPresent()) {
            // Both tools spell a key so, and only the vault can tell whose it is.
            var keys = new ArrayList<ToolKey>();
            for (DotenvxKey key : DotenvKeys.dotenvxKeys(origin, "", bare)) {
                keys.add(key);
                keys.add(new XenvsyncKey(key.key(), Optional.empty()));
            }
            return Optional.of(KeySource.ofTools(keys));
        }
        return KeyText.base64Key(bare)
                .map(scalar -> KeySource.ofAge(List.of(X25519Identity.fromSecret(SecretValue.of(scalar)))));
    }
}
