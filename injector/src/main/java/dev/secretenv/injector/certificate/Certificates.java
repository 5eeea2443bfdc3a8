package dev.secretenv.injector.certificate;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.GeneralName;

/**
 * The content of the certificate Secret, and the rules by which it is renewed.
 *
 * @param trusted the CA that signs now, then the earlier ones until they expire
 */
record Certificates(Credential authority, List<X509Certificate> trusted, Credential serving) {
    private static final Duration RENEW_AUTHORITY = Duration.ofDays(365);
    private static final Duration RENEW_SERVING = Duration.ofDays(30);
    /** How long a new CA is in the caBundle before a working certificate is given up for one that it signed. */
    private static final Duration SETTLING = Duration.ofMinutes(10);

    /** What should be stored now: all of a Secret's {@code data} that is still good, and new parts for the rest. */
    static Certificates renewed(Map<String, String> data, List<String> hosts, Instant now) {
        Credential authority = Credential.parse(text(data, "ca.crt"), text(data, "ca.key"))
                .filter(stored -> stored.certificate().getBasicConstraints() >= 0)
                .filter(stored -> stored.isValidAt(now) && stored.isValidAt(now.plus(RENEW_AUTHORITY)))
                .orElseGet(() -> Issuer.authority(now));
        List<X509Certificate> trusted = Stream.concat(
                        Stream.of(authority.certificate()), Pem.certificates(text(data, "ca.crt")).stream())
                .filter(certificate -> certificate.getNotAfter().toInstant().isAfter(now))
                .distinct()
                .toList();
        Optional<Credential> working = Credential.parse(text(data, "tls.crt"), text(data, "tls.key"))
                .filter(stored -> stored.isValidAt(now) && trusted.stream().anyMatch(stored::isSignedBy));
        return new Certificates(authority, trusted, serving(working, authority, hosts, now));
    }

    private static Credential serving(
            Optional<Credential> working, Credential authority, List<String> hosts, Instant now) {
        Set<GeneralName> wanted =
                new LinkedHashSet<>(hosts.stream().map(Issuer::host).toList());
        if (working.isEmpty()) {
            return Issuer.serving(authority, wanted, now);
        }
        Credential current = working.get();
        List<GeneralName> named = Issuer.hostsOf(current);
        if (!named.containsAll(wanted)) {
            // The old names stay, or old and new replicas would undo each other's work during an upgrade.
            wanted.addAll(named);
            return Issuer.serving(authority, wanted, now);
        }
        boolean due = !current.isValidAt(now.plus(RENEW_SERVING));
        boolean settled = now.isAfter(authority.start().plus(Issuer.BACKDATING).plus(SETTLING));
        return due && settled ? Issuer.serving(authority, wanted, now) : current;
    }

    /** As a Secret's {@code data}. Holds private keys: never log it. */
    Map<String, String> revealData() {
        return Map.of(
                "ca.crt", caBundle(),
                "ca.key", base64(authority.revealKeyPem()),
                "tls.crt", base64(serving.certificatePem()),
                "tls.key", base64(serving.revealKeyPem()));
    }

    /** As a webhook's {@code caBundle}. */
    String caBundle() {
        return base64(trusted.stream().map(Pem::of).collect(Collectors.joining()));
    }

    private static String text(Map<String, String> data, String key) {
        return new String(Base64.getDecoder().decode(data.getOrDefault(key, "")), US_ASCII);
    }

    private static String base64(String text) {
        return Base64.getEncoder().encodeToString(text.getBytes(US_ASCII));
    }
}
