package dev.secretenv.crds;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
@ValidationRule(value = Location.RULE, message = Location.RULE_MESSAGE)
public record DotenvSource(
        @JsonPropertyDescription(
                "The file's text, which anyone who can read the SecretEnv can read. Set exactly one of inline, configMapRef and secretRef.")
        @Nullable
        String inline,

        @JsonPropertyDescription(
                "The entry of a ConfigMap in this namespace that holds the file. Set exactly one of inline, configMapRef and secretRef.")
        @Nullable
        KeyRef configMapRef,

        @JsonPropertyDescription(
                "The entry of a Secret in this namespace that holds the file. Set exactly one of inline, configMapRef and secretRef.")
        @Nullable
        KeyRef secretRef)
        implements Location {

    /** Leaves out the text. */
    @Override
    public String toString() {
        return "DotenvSource[configMapRef=%s, secretRef=%s]".formatted(configMapRef, secretRef);
    }
}
