package dev.secretenv.crds;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record SecretEnvSpec(
        @JsonPropertyDescription(
                "The vaults and .env files to read, in order. Where two give the same name, the later wins. Default: none, which makes no Secret and empties one made earlier.")
        @Size(max = 64)
        List<Source> sources) {

    public SecretEnvSpec(@Nullable List<Source> sources) {
        this.sources = sources == null ? List.of() : List.copyOf(sources);
    }
}
