package dev.secretenv.resolver.vault.sops;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.HexFormat;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;

/** The digest of a file's plaintexts in order. It becomes a MAC by being stored encrypted. */
final class Mac {
    private final Digest digest = new SHA512Digest();
    private final boolean onlyEncrypted;

    Mac(boolean onlyEncrypted) {
        this.onlyEncrypted = onlyEncrypted;
        if (onlyEncrypted) {
            // A fixed start keeps a file from being passed off as one with the other setting.
            var start = new SHA256Digest();
            update(start, "sops".getBytes(US_ASCII));
            update(digest, finish(start));
        }
    }

    void add(Outline.Slot slot, Plain plain) {
        if (slot.encrypted() || !onlyEncrypted) {
            update(digest, plain.bytes());
        }
    }

    Plain result() {
        return Plain.of(Leaf.of(HexFormat.of().withUpperCase().formatHex(finish(digest))));
    }

    private static void update(Digest digest, byte[] bytes) {
        digest.update(bytes, 0, bytes.length);
    }

    private static byte[] finish(Digest digest) {
        byte[] hash = new byte[digest.getDigestSize()];
        digest.doFinal(hash, 0);
        return hash;
    }
}
