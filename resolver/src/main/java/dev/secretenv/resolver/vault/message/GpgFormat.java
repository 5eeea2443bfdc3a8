package dev.secretenv.resolver.vault.message;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.pgp.PgpArmor;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A whole .env file in one OpenPGP message, as {@code gpg --encrypt} or {@code gpg --symmetric} makes it. */
public final class GpgFormat implements Format {
    @Override
    public String name() {
        return "gpg";
    }

    @Override
    public Set<Recipient.Kind> recipientKinds() {
        return Set.of(Recipient.Kind.PGP);
    }

    @Override
    public String usualName(String environment) {
        return ".env" + Format.dotted(environment) + ".gpg";
    }

    @Override
    public Optional<Vault> recognise(Content content) {
        if (startsWithKeyPacket(content.bytes())) {
            return Optional.of(GpgVault.binary(content));
        }
        return Armored.startsWith(content.bytes(), PgpArmor.BEGIN_MESSAGE)
                ? Optional.of(GpgVault.armored(content))
                : Optional.empty();
    }

    /** Tag 1 or 3 in either packet format, a length, and a version, which is a control character in any text. */
    private static boolean startsWithKeyPacket(byte[] bytes) {
        if (bytes.length < 7) {
            return false;
        }
        int length = bytes[1] & 0xFF;
        int version = switch (bytes[0] & 0xFF) {
            case 0x84, 0x8C -> bytes[2];
            case 0x85, 0x8D -> bytes[3];
            case 0x86, 0x8E -> bytes[5];
            case 0xC1, 0xC3 -> bytes[length < 192 ? 2 : length < 255 ? 3 : 6];
            // PGP itself starts with a marker packet, whose body is its name.
            case 0xA8, 0xCA -> length == 3 && bytes[2] == 'P' ? 3 : 0;
            default -> 0;
        };
        return version >= 2 && version <= 6;
    }

    @Override
    public OpenVault create(String origin, List<Recipient> recipients, Access access) {
        return GpgVault.create(origin, recipients, access);
    }
}
