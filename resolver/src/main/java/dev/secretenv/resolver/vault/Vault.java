package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Recipient;
import java.util.List;
import java.util.Map;

/** An encrypted file whose structure has been read. Nothing in it has proved authentic yet. */
public interface Vault {
    /** Whom the file says it is encrypted for. */
    List<Recipient> recipients();

    /** What anyone who sees the file can read, whether or not it was meant to be so. Never use these as values. */
    Map<String, SecretValue> exposed();

    /**
     * Decrypts and checks the whole file. A vault is opened once.
     *
     * @throws ProblemException unless every value is authentic
     */
    OpenVault open(Keyring keys);
}
