package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.SecretValue;

/** A key that opens only one tool's vaults. */
public sealed interface ToolKey permits XenvsyncKey, DotenvVaultKey, DotenvxKey {
    SecretValue key();
}
