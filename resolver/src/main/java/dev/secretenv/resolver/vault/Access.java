package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * All that opening a vault may take besides its content. Each format uses the parts that it has a use for.
 *
 * @param passphrases for a vault that is under a passphrase itself
 * @param machineId what a machine-bound value is bound to
 * @param environment which one is wanted from a file that holds several; empty for the default one
 * @param trustedWriters the PGP fingerprints whose signatures count; empty to take any identity that the vault lists
 * @param policy the keys that may be encrypted for
 */
public record Access(
        Keyring keys,
        Passphrases passphrases,
        Supplier<Optional<String>> machineId,
        String environment,
        Set<String> trustedWriters,
        Policy policy,
        Neighbours neighbours) {
    public Access {
        trustedWriters = Set.copyOf(trustedWriters);
    }

    public static Access of(Keyring keys) {
        return new Access(keys, Passphrases.NONE, Optional::empty, "", Set.of(), Policy.ANY, Neighbours.NONE);
    }

    public Access withKeys(Keyring other) {
        return new Access(other, passphrases, machineId, environment, trustedWriters, policy, neighbours);
    }

    public Access withPassphrases(Passphrases other) {
        return new Access(keys, other, machineId, environment, trustedWriters, policy, neighbours);
    }

    public Access withMachineId(Supplier<Optional<String>> other) {
        return new Access(keys, passphrases, other, environment, trustedWriters, policy, neighbours);
    }

    public Access withEnvironment(String other) {
        return new Access(keys, passphrases, machineId, other, trustedWriters, policy, neighbours);
    }

    public Access withTrustedWriters(Set<String> other) {
        return new Access(keys, passphrases, machineId, environment, other, policy, neighbours);
    }

    public Access withPolicy(Policy other) {
        return new Access(keys, passphrases, machineId, environment, trustedWriters, other, neighbours);
    }

    /** For a version of a vault that the files beside it may not describe. */
    Access alone() {
        return new Access(keys, passphrases, machineId, environment, trustedWriters, policy, Neighbours.NONE);
    }

    /** For the vault that is, or will be, in this file. */
    public Access at(Path vault) {
        return new Access(keys, passphrases, machineId, environment, trustedWriters, policy, Neighbours.of(vault));
    }
}
