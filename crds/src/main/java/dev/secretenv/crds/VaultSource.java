package dev.secretenv.crds;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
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
                "The entry of a Secret in this namespace that holds the private key (age, SSH or PGP, with no passphrase). It is used instead of the namespace's key. Default: the namespace's key, whose public half is status.recipient.")
        @Nullable
        KeyRef keySecretRef)
        implements Location {

    /** Leaves out the text, parts of which may be unencrypted. */
    @Override
    public String toString() {
        return "VaultSource[configMapRef=%s, secretRef=%s, keySecretRef=%s]"
                .formatted(configMapRef, secretRef, keySecretRef);
    }
}
