package dev.secretenv.resolver.vault.dotenvx;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;

/** A .env file with dotenvx's {@code encrypted:} values. */
public final class DotenvxFormat implements Format {
    @Override
    public String name() {
        return "dotenvx";
    }

    @Override
    public String usualName(String environment) {
        return ".env" + Format.dotted(environment);
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        String text = content.text().content();
        if (!text.contains(DotenvxVault.PUBLIC_KEY) && !text.contains(DotenvxVault.CIPHERTEXT_START)) {
            return Optional.empty();
        }
        var vault = new DotenvxVault(content);
        return vault.isOne() ? Optional.of(vault) : Optional.empty();
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return OpenDotenvx.create(origin, access);
    }
}
