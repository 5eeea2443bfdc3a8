package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.Limits;
import org.bouncycastle.bcpg.RSAPublicBCPGKey;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPPublicKeyRing;

/** The work that checking the self-signatures of one file's certificates may take. The unit is one Ed25519 signature. */
public final class CertificateBudget {
    private static final int UNITS = 20_000;

    final String origin;
    private long left = UNITS;

    public CertificateBudget(String origin) {
        this.origin = origin;
    }

    /** Each signature counts as if the slowest key had made it, since a subkey signs back. */
    void spend(PGPPublicKeyRing ring) {
        long signatures = 0;
        long slowest = 1;
        for (PGPPublicKey key : ring) {
            for (var each = key.getSignatures(); each.hasNext(); each.next()) {
                signatures++;
            }
            slowest = Math.max(slowest, cost(key));
        }
        left -= signatures * slowest;
        if (left < 0) {
            throw Limits.exceeded(origin, "20,000 Ed25519 signatures' worth of work in its PGP keys");
        }
    }

    private static long cost(PGPPublicKey key) {
        if (key.getPublicKeyPacket().getKey() instanceof RSAPublicBCPGKey rsa) {
            long size = Math.ceilDiv(rsa.getModulus().bitLength(), 2048);
            return size * size * Math.ceilDiv(rsa.getPublicExponent().bitLength(), 17);
        }
        return switch (KeyStrength.of(key).map(KeyStrength::curve).orElse("")) {
            case "Ed25519", "X25519" -> 1;
            case "P-256", "P-384", "Ed448", "X448" -> 5;
            case "P-521" -> 10;
            default -> 50;
        };
    }
}
