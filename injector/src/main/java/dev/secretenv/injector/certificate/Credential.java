package dev.secretenv.injector.certificate;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Optional;

/** A certificate with its private key. Not a record, whose {@code toString} would print the key. */
public final class Credential {
    static final String SIGNATURE = "SHA256withECDSA";

    private final X509Certificate certificate;
    private final PrivateKey key;

    Credential(X509Certificate certificate, PrivateKey key) {
        this.certificate = certificate;
        this.key = key;
    }

    /** Empty unless the first certificate and the key are readable and belong together. */
    static Optional<Credential> parse(String certificates, String key) {
        return Pem.certificates(certificates).stream()
                .findFirst()
                .flatMap(certificate -> Pem.key(key).map(parsed -> new Credential(certificate, parsed)))
                .filter(Credential::isPair);
    }

    public String certificatePem() {
        return Pem.of(certificate);
    }

    public String revealKeyPem() {
        return Pem.of(key);
    }

    public Instant expiry() {
        return certificate.getNotAfter().toInstant();
    }

    Instant start() {
        return certificate.getNotBefore().toInstant();
    }

    boolean isValidAt(Instant now) {
        return !now.isBefore(start()) && now.isBefore(expiry());
    }

    boolean isSignedBy(X509Certificate authority) {
        try {
            certificate.verify(authority.getPublicKey());
            return true;
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    X509Certificate certificate() {
        return certificate;
    }

    PrivateKey key() {
        return key;
    }

    private boolean isPair() {
        byte[] message = "secretenv".getBytes(US_ASCII);
        try {
            Signature signature = Signature.getInstance(SIGNATURE);
            signature.initSign(key);
            signature.update(message);
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            signature.update(message);
            return signature.verify(signed);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }
}
