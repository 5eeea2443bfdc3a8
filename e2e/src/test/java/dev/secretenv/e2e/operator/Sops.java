package dev.secretenv.e2e.operator;

import dev.secretenv.e2e.host.Checkout;
import dev.secretenv.e2e.host.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The real sops and age-keygen. */
final class Sops {
    record Key(String file, String recipient) {}

    private static Path tools;

    private Sops() {}

    static String encrypt(String recipient, String format, String plaintext) throws IOException {
        Path file = Files.writeString(Files.createTempFile("plain", ""), plaintext);
        try {
            return Command.of(tool("sops"), "--config", "/dev/null", "encrypt", "--age", recipient)
                    .with("--input-type", format, "--output-type", format, file)
                    .environment(variables -> variables.keySet().removeIf(name -> name.startsWith("SOPS_")))
                    .run();
        } finally {
            Files.delete(file);
        }
    }

    static Key newKey() throws IOException {
        String file = Command.of(tool("age-keygen")).run();
        return new Key(file, file.replaceAll("(?s).*public key: (age1\\w+).*", "$1"));
    }

    private static synchronized Path tool(String name) throws IOException {
        if (tools == null) {
            tools = Checkout.tools("crypto");
        }
        return tools.resolve(name);
    }
}
