package dev.secretenv.e2e.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;

/** Writes kubeconfig files that name no other file, so that they work from anywhere. */
final class Kubeconfig {
    private Kubeconfig() {}

    static String withCertificate(String server, Path pki, String client) throws IOException {
        return text(
                server,
                pki,
                "{client-certificate-data: %s, client-key-data: %s}"
                        .formatted(encoded(pki.resolve(client + ".crt")), encoded(pki.resolve(client + ".key"))));
    }

    static String withToken(String server, Path pki, String token) throws IOException {
        return text(server, pki, "{token: " + token + "}");
    }

    static void write(Path file, String text) throws IOException {
        Files.deleteIfExists(file);
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Files.writeString(file, text);
    }

    private static String text(String server, Path pki, String user) throws IOException {
        return """
                apiVersion: v1
                kind: Config
                current-context: secretenv-test
                contexts:
                  - name: secretenv-test
                    context: {cluster: secretenv-test, user: secretenv-test}
                clusters:
                  - name: secretenv-test
                    cluster: {server: "%s", certificate-authority-data: %s}
                users:
                  - name: secretenv-test
                    user: %s
                """.formatted(server, encoded(pki.resolve("ca.crt")), user);
    }

    private static String encoded(Path file) throws IOException {
        return Base64.getEncoder().encodeToString(Files.readAllBytes(file));
    }
}
