package dev.secretenv.crds;

import org.jspecify.annotations.Nullable;

/** Where a source's file is. The API server accepts only sources with exactly one of the three. */
public sealed interface Location permits VaultSource, DotenvSource {
    String RULE = "(has(self.inline) ? 1 : 0) + (has(self.configMapRef) ? 1 : 0) + (has(self.secretRef) ? 1 : 0) == 1";
    String RULE_MESSAGE = "set exactly one of inline, configMapRef and secretRef";

    @Nullable
    String inline();

    @Nullable
    KeyRef configMapRef();

    @Nullable
    KeyRef secretRef();
}
