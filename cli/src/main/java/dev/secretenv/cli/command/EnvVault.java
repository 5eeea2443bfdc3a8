package dev.secretenv.cli.command;

import dev.secretenv.resolver.vault.VaultFile;

/**
 * A vault, and the environment that it is opened for.
 *
 * @param environment empty for the default one, and for a file that was named by an option
 */
public record EnvVault(String environment, VaultFile file) {
    public static String label(String environment) {
        return environment.isEmpty() ? "(default)" : environment;
    }

    /** What follows a command to make it work on that environment. */
    public static String option(String environment) {
        return environment.isEmpty() ? "" : " --env " + environment;
    }

    public String origin() {
        return file.origin();
    }
}
