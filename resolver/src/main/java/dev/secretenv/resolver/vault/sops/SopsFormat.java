package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;
import java.util.Set;

public final class SopsFormat implements Format {
    @Override
    public String name() {
        return "sops";
    }

    @Override
    public Set<Recipient.Kind> recipientKinds() {
        return Set.of(Recipient.Kind.AGE, Recipient.Kind.PGP);
    }

    @Override
    public String usualName(String environment) {
        return "secrets" + Format.dotted(environment) + ".env";
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        return SopsVault.recognise(content);
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return SopsVault.create(origin, CreationRule.forAnyOf(recipients), access.keys());
    }
}
