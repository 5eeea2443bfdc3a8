package dev.secretenv.resolver.vault.dotenvvault;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;

/** dotenv-vault's {@code .env.vault}, which holds all of a project's environments. */
public final class DotenvVaultFormat implements Format {
    @Override
    public String name() {
        return "dotenv-vault";
    }

    @Override
    public String usualName(String environment) {
        return ".env.vault";
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        return content.text().content().contains(DotenvVault.MARK)
                ? Optional.of(new DotenvVault(content))
                        .filter(DotenvVault::isOne)
                        .map(Vault.class::cast)
                : Optional.empty();
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return OpenEnvironment.create(origin, access);
    }
}
