package dev.secretenv.crds;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(value = Location.RULE, message = Location.RULE_MESSAGE)
public record VaultSource(
        @JsonPropertyDescription("The vault's text. Set exactly one of inline, configMapRef and secretRef.") @Nullable
        String inline,

        @JsonPropertyDescription(
                "The entry of a ConfigMap in this namespace that holds the vault. Set exactly one of inline, configMapRef and secretRef.")
        @Nullable
        KeyRef configMapRef,

        @JsonPropertyDescription(
                "The entry of a Secret in this namespace that holds the vault. Set exactly one of inline, configMapRef and secretRef.")
        @Nullable
        KeyRef secretRef,

        @JsonPropertyDescription(
                "The entry of a Secret in this namespace that holds the private key (age, SSH, PGP, or that of xenvsync, dotenv-vault or dotenvx). It is used instead of the namespace's key. Default: the namespace's key, whose public half is status.recipient.")
        @Nullable
        KeyRef keySecretRef,

        @JsonPropertyDescription(
                "The entry of a Secret in this namespace that holds the passphrase of the key or of the vault, less one final line end. Default: no passphrase.")
        @Nullable
        KeyRef passphraseSecretRef,

        @JsonPropertyDescription(
                "The machine id that an amulet vault's values are locked to. Default: none, so that only portable values open.")
        @Size(max = 256)
        @Nullable
        String machineId,

        @JsonPropertyDescription(
                "The PGP fingerprints, of 40 hex digits, whose signatures count in a dotsecenv vault. An entry signed by anyone else fails the source. Default: any identity that the vault lists.")
        @Size(min = 1, max = 1000)
        @Nullable
        List<String> trustedWriters)
        implements Location {

    /** Leaves out the text, parts of which may be unencrypted. */
    @Override
    public String toString() {
        return "VaultSource[configMapRef=%s, secretRef=%s, keySecretRef=%s]"
                .formatted(configMapRef, secretRef, keySecretRef);
    }
}
