package dev.secretenv.resolver.vault.message;

import dev.secretenv.resolver.age.Armor;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A whole .env file in one age file. */
public final class AgeFormat implements Format {
    @Override
    public String name() {
        return "age";
    }

    @Override
    public Set<Recipient.Kind> recipientKinds() {
        return Set.of(Recipient.Kind.AGE);
    }

    @Override
    public String usualName(String environment) {
        return ".env" + Format.dotted(environment) + ".age";
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        // No line of a .env file can start with either: a name has no slash, and no dash in front.
        if (Armored.startsWith(content.bytes(), "age-encryption.org/")) {
            return Optional.of(AgeVault.parse(content, false));
        }
        return Armored.startsWith(content.bytes(), Armor.BEGIN)
                ? Optional.of(AgeVault.parse(content, true))
                : Optional.empty();
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return AgeVault.create(origin, recipients, access);
    }
}
