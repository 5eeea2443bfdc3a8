package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.keys.KeyLocations;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The real gpg, in a home of its own. Closing stops its agent. */
public final class GnuPg implements AutoCloseable {
    /** Someone with a key in that home, which is also in NAME.asc, and its public half in NAME.pub. */
    public record Person(String name, String fingerprint, byte[] privateKey, byte[] publicKey) {
        public Recipient recipient() {
            return PgpKeyring.recipient(fingerprint);
        }

        /** With no gpg: their private key, and the public keys of those they know. */
        public Access access(Person... known) {
            Keyring keys = Keyring.read(name + ".asc", privateKey);
            for (Person other : known) {
                keys = keys.and(
                        PgpKeyring.readPublicKey(other.name, other.publicKey).keys());
            }
            return Access.of(keys);
        }
    }

    public final Workbench bench;

    public GnuPg(Path directory) throws IOException {
        bench = new Workbench(Files.createDirectories(directory));
        bench.run("mkdir", "-m", "700", ".gnupg");
        bench.write(".gnupg/gpg-agent.conf", "s2k-count 65536\n");
    }

    public String run(String... arguments) {
        return runWith("", arguments);
    }

    public String runWith(String passphrase, String... arguments) {
        var command = new ArrayList<>(List.of(
                "gpg",
                "--batch",
                "--yes",
                "--trust-model=always",
                "--pinentry-mode=loopback",
                "--passphrase",
                passphrase));
        command.addAll(List.of(arguments));
        return bench.run(command.toArray(String[]::new));
    }

    public Person person(String name) throws IOException {
        return person(name, "ed25519", "");
    }

    public Person person(String name, String algorithm, String passphrase) throws IOException {
        String fingerprint = primaryKey(name, algorithm, passphrase, "never");
        runWith(passphrase, "--quick-add-key", fingerprint, algorithm.replace("ed25519", "cv25519"), "encr");
        return export(name, fingerprint, passphrase);
    }

    public String primaryKey(String name, String algorithm, String passphrase, String expiry, String... options) {
        var arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of(
                "--status-fd=1",
                "--quick-generate-key",
                name + " <" + name + "@example.test>",
                algorithm,
                "sign",
                expiry));
        return runWith(passphrase, arguments.toArray(String[]::new)).replaceAll("(?s).*KEY_CREATED . (\\w+).*", "$1");
    }

    public Person export(String name, String fingerprint, String passphrase) throws IOException {
        runWith(passphrase, "--armor", "-o", name + ".asc", "--export-secret-keys", fingerprint);
        run("--armor", "-o", name + ".pub", "--export", fingerprint);
        return new Person(name, fingerprint, bench.bytes(name + ".asc"), bench.bytes(name + ".pub"));
    }

    public byte[] encrypt(byte[] plaintext, String... options) throws IOException {
        bench.write("plain", plaintext);
        var arguments = new ArrayList<>(List.of("-o", "message"));
        arguments.addAll(List.of(options));
        arguments.add("plain");
        run(arguments.toArray(String[]::new));
        return bench.bytes("message");
    }

    public String decrypt(byte[] message, String passphrase) throws IOException {
        bench.write("message", message);
        return runWith(passphrase, "--no-symkey-cache", "--decrypt", "message");
    }

    /** Every key of this home, through the program. */
    public Keyring keys() {
        return new KeyLocations(bench.environment, bench.directory, Passphrases.NONE).allKeys(false);
    }

    @Override
    public void close() {
        bench.run("gpgconf", "--kill", "all");
    }
}
