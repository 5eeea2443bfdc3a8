package dev.secretenv.resolver.vault.amulet;

import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;

record AmuletVault(String origin, SequencedMap<String, Blob> blobs) implements Vault {
    @Override
    public Format format() {
        return new AmuletFormat();
    }

    @Override
    public Set<Ability> abilities() {
        return Set.of();
    }

    @Override
    public Optional<List<String>> names() {
        return Optional.of(List.copyOf(blobs.keySet()));
    }

    /** Only gets the passphrase. Proving it takes a derivation, which waits until it is known which names are wanted. */
    @Override
    public OpenVault open(Access access) {
        var open = new OpenAmulet(origin, blobs, access);
        if (!blobs.isEmpty()) {
            open.passphrase();
        }
        return open;
    }
}
