package dev.secretenv.resolver.pgp;

import java.util.Optional;
import org.bouncycastle.bcpg.ECPublicBCPGKey;
import org.bouncycastle.bcpg.Ed25519PublicBCPGKey;
import org.bouncycastle.bcpg.Ed448PublicBCPGKey;
import org.bouncycastle.bcpg.RSAPublicBCPGKey;
import org.bouncycastle.bcpg.X25519PublicBCPGKey;
import org.bouncycastle.bcpg.X448PublicBCPGKey;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.jspecify.annotations.Nullable;

/**
 * A public key's kind and size, in dotsecenv's words.
 *
 * @param curve empty if it has none
 */
public record KeyStrength(String algorithm, String curve, int bits) {
    public static final KeyStrength ED25519 = new KeyStrength("EdDSA", "Ed25519", 255);
    public static final KeyStrength ED448 = new KeyStrength("EdDSA", "Ed448", 448);
    public static final KeyStrength X25519 = new KeyStrength("ECC", "X25519", 255);
    public static final KeyStrength X448 = new KeyStrength("ECC", "X448", 448);
    public static final KeyStrength HYBRID = new KeyStrength("ECC", "MLKEM768-X25519", 255);

    public static KeyStrength rsa(int bits) {
        return new KeyStrength("RSA", "", bits);
    }

    /** Nothing for a kind that has no name here, such as DSA. */
    static Optional<KeyStrength> of(PGPPublicKey key) {
        return Optional.ofNullable(
                switch (key.getPublicKeyPacket().getKey()) {
                    case RSAPublicBCPGKey rsa -> rsa(rsa.getModulus().bitLength());
                    case ECPublicBCPGKey point -> ofCurve(point.getCurveOID().getId());
                    case Ed25519PublicBCPGKey _ -> ED25519;
                    case Ed448PublicBCPGKey _ -> ED448;
                    case X25519PublicBCPGKey _ -> X25519;
                    case X448PublicBCPGKey _ -> X448;
                    case null, default -> null;
                });
    }

    private static @Nullable KeyStrength ofCurve(String oid) {
        return switch (oid) {
            case "1.2.840.10045.3.1.7" -> new KeyStrength("ECC", "P-256", 256);
            case "1.3.132.0.34" -> new KeyStrength("ECC", "P-384", 384);
            case "1.3.132.0.35" -> new KeyStrength("ECC", "P-521", 521);
            case "1.3.132.0.10" -> new KeyStrength("ECC", "secp256k1", 256);
            case "1.3.36.3.3.2.8.1.1.7" -> new KeyStrength("ECC", "brainpoolP256r1", 256);
            case "1.3.36.3.3.2.8.1.1.11" -> new KeyStrength("ECC", "brainpoolP384r1", 384);
            case "1.3.36.3.3.2.8.1.1.13" -> new KeyStrength("ECC", "brainpoolP512r1", 512);
            case "1.3.6.1.4.1.11591.15.1", "1.3.101.112" -> ED25519;
            case "1.3.6.1.4.1.3029.1.5.1", "1.3.101.110" -> X25519;
            case "1.3.101.113" -> ED448;
            case "1.3.101.111" -> X448;
            default -> null;
        };
    }

    @Override
    public String toString() {
        return algorithm + " " + (curve.isEmpty() ? bits + " bits" : curve);
    }
}
