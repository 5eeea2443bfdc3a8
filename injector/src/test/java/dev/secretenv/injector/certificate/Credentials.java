package dev.secretenv.injector.certificate;

import java.security.KeyStore;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A certificate for 127.0.0.1 under a CA of its own, and a client's context that trusts only that CA. */
public record Credentials(Credential serving, SSLContext trust) {
    public static Credentials forLoopback() throws Exception {
        Certificates made = Certificates.renewed(Map.of(), List.of("127.0.0.1"), Instant.now());
        KeyStore authorities = KeyStore.getInstance("PKCS12");
        authorities.load(null, null);
        authorities.setCertificateEntry("ca", made.authority().certificate());
        TrustManagerFactory managers = TrustManagerFactory.getInstance("PKIX");
        managers.init(authorities);
        SSLContext trust = SSLContext.getInstance("TLS");
        trust.init(null, managers.getTrustManagers(), null);
        return new Credentials(made.serving(), trust);
    }
}
