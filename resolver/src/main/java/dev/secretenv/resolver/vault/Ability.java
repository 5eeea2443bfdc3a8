package dev.secretenv.resolver.vault;

/** What some vaults can do and others cannot. Each has an interface that such a vault has once it is open. */
public enum Ability {
    /** {@link OpenVault.Shared} */
    RECIPIENTS("has one key for everyone, and no list of recipients"),
    /** {@link OpenVault.Rotatable} */
    ROTATION("has no key of its own that could be replaced"),
    /** {@link OpenVault.Versioned} */
    HISTORY("keeps no history"),
    /** {@link OpenVault.PerSecret} */
    ACCESS_PER_SECRET("cannot give access to some values and not to others");

    final String lack;

    Ability(String lack) {
        this.lack = lack;
    }
}
