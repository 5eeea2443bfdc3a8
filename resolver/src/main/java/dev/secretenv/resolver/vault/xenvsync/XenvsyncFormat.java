package dev.secretenv.resolver.vault.xenvsync;

import dev.secretenv.resolver.age.AgeRecipient;
import dev.secretenv.resolver.age.X25519Recipient;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** xenvsync's vaults: V1 under one key for the directory, and V2 with a slot for each member of a team. */
public final class XenvsyncFormat implements Format {
    @Override
    public String name() {
        return "xenvsync";
    }

    @Override
    public Set<Recipient.Kind> recipientKinds() {
        return Set.of(Recipient.Kind.AGE);
    }

    @Override
    public boolean serves(Recipient recipient) {
        return AgeRecipient.parse(recipient.id()).orElse(null) instanceof X25519Recipient;
    }

    @Override
    public String usualName(String environment) {
        return ".env" + Format.dotted(environment) + ".vault";
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        return content.text().content().contains(Frame.MARK)
                ? Frame.parse(content).map(frame -> new XenvsyncVault(content.origin(), content.bytes(), frame))
                : Optional.empty();
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return OpenV2.create(origin, recipients, access);
    }
}
