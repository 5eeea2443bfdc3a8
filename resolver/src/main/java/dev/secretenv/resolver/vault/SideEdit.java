package dev.secretenv.resolver.vault;

import java.util.function.UnaryOperator;

/**
 * A change to a file beside a vault, such as its key or its roster. Each is atomic, and they are made in order. Whichever
 * of them a crash comes after, the vault must still open.
 *
 * @param file its name in the vault's directory
 * @param secret whether it holds a key, and so is kept private and out of Git
 * @param change from the old content to the new, where no bytes stand for no file
 */
public record SideEdit(When when, String file, boolean secret, UnaryOperator<byte[]> change) {
    /** Relative to the write of the vault itself. */
    public enum When {
        BEFORE,
        AFTER
    }
}
