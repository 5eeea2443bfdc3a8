package dev.secretenv.resolver.vault.amulet;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** amulet's binary vault, in which each value is sealed by itself under a passphrase. */
public final class AmuletFormat implements Format {
    @Override
    public String name() {
        return "amulet";
    }

    @Override
    public String usualName(String environment) {
        return "amulet" + Format.dotted(environment) + ".vault";
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        byte[] bytes = content.bytes();
        boolean marked =
                Records.startsWithOne(bytes) || ((bytes.length == 0 || bytes[0] == 0) && isNamedSo(content.origin()));
        return marked
                ? Optional.of(new AmuletVault(content.origin(), Records.parse(content.origin(), bytes)))
                : Optional.empty();
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return new OpenAmulet(origin, new LinkedHashMap<>(), access);
    }

    /** An empty vault is an empty file, so only its name can tell. {@code .env.amulet} is just an environment. */
    static boolean isNamedSo(String origin) {
        String name = origin.substring(origin.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
        return name.contains("amulet") && (name.endsWith(".vault") || !name.contains(".env"));
    }
}
