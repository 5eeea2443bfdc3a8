package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;

/** A key that opens only one tool's vaults. */
public sealed interface ToolKey permits XenvsyncKey, DotenvVaultKey, DotenvxKey {
    SecretValue key();

    /** For a write to a vault whose key a rotation has replaced elsewhere. */
    static Warning underRetiredKey(String origin) {
        return new Warning(
                origin + " is still under a key that a rotation retired, so whoever has that key can read this change",
                "run `secretenv rotate`, or merge the branch that has the new key");
    }
}
