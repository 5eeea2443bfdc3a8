package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;
import java.util.Set;

public final class DotsecenvFormat implements Format {
    @Override
    public String name() {
        return "dotsecenv";
    }

    @Override
    public Set<Recipient.Kind> recipientKinds() {
        return Set.of(Recipient.Kind.PGP);
    }

    @Override
    public String usualName(String environment) {
        return ".dotsecenv/vault" + Format.dotted(environment);
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        String text = content.normalized();
        int start = 0;
        while (start < text.length() && Character.isWhitespace(text.charAt(start))) {
            start++;
        }
        if (!text.startsWith(Layout.HEADER_MARKER_START, start)) {
            return Optional.empty();
        }
        // To a .env file the marker is only a comment. What follows it decides.
        boolean hasIndex = text.substring(start)
                .lines()
                .skip(1)
                .filter(line -> !line.isBlank())
                .findFirst()
                .map(line -> line.stripLeading().startsWith("{"))
                .orElse(true);
        return hasIndex ? Optional.of(DotsecenvVault.parse(content)) : Optional.empty();
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return OpenDotsecenv.create(origin, recipients, access);
    }
}
