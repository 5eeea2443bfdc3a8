package dev.secretenv.operator.secretenv;

import dev.secretenv.crds.KeyRef;
import dev.secretenv.crds.Location;
import dev.secretenv.crds.SecretEnv;
import dev.secretenv.crds.Source;
import dev.secretenv.crds.VaultSource;
import dev.secretenv.operator.api.SecretData;
import dev.secretenv.operator.secretenv.ObjectId.Kind;
import dev.secretenv.resolver.SecretValue;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Secret;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gathers the files and keys that one SecretEnv names, all from its own namespace. */
final class SourceReader {
    /** Bytes, and how a message names the place they came from. */
    record File(String origin, SecretValue content) {}

    /** A source with its file, and with the private key and the passphrase that it names, if it does. */
    record Input(
            Source source,
            File file,
            @Nullable File key,
            @Nullable File passphrase) {}

    private static final Pattern OBJECT_NAME = Pattern.compile(KeyRef.NAME_PATTERN);
    private static final Set<String> TOKEN_TYPES =
            Set.of("kubernetes.io/service-account-token", "bootstrap.kubernetes.io/token");

    private final SecretEnv owner;
    private final ObjectId rootKeys;
    private final Function<ObjectId, Optional<? extends HasMetadata>> fetch;

    // Each object is fetched once, so that two entries of it never come from different versions.
    private final Map<ObjectId, Optional<Map<String, SecretValue>>> fetched = new HashMap<>();

    /** {@code fetch} gives nothing for an object that is definitely not there, and throws when it cannot tell. */
    SourceReader(SecretEnv owner, ObjectId rootKeys, Function<ObjectId, Optional<? extends HasMetadata>> fetch) {
        this.owner = owner;
        this.rootKeys = rootKeys;
        this.fetch = fetch;
    }

    /** Every object that {@link #read} may fetch for this SecretEnv. */
    static Set<ObjectId> references(SecretEnv owner) {
        var references = new HashSet<ObjectId>();
        for (var source : owner.sources()) {
            location(source).ifPresent(location -> {
                Optional.ofNullable(location.configMapRef())
                        .ifPresent(ref -> references.add(id(owner, Kind.CONFIG_MAP, ref)));
                Optional.ofNullable(location.secretRef()).ifPresent(ref -> references.add(id(owner, Kind.SECRET, ref)));
            });
            Optional<VaultSource> vault = Optional.ofNullable(source.vault());
            vault.map(VaultSource::keySecretRef).ifPresent(ref -> references.add(id(owner, Kind.SECRET, ref)));
            vault.map(VaultSource::passphraseSecretRef).ifPresent(ref -> references.add(id(owner, Kind.SECRET, ref)));
        }
        return references;
    }

    /**
     * The sources in order, less the optional ones that are not there.
     *
     * @throws FaultException with the fault of every source that has one
     */
    List<Input> read() {
        var inputs = new ArrayList<Input>();
        var faults = new ArrayList<Fault>();
        for (int i = 0; i < owner.sources().size(); i++) {
            var source = owner.sources().get(i);
            var path = "sources[" + i + "]";
            try {
                file(path, source).ifPresent(file -> inputs.add(input(path, source, file)));
            } catch (FaultException e) {
                faults.addAll(e.faults());
            }
        }
        if (!faults.isEmpty()) {
            throw new FaultException(faults);
        }
        return inputs;
    }

    private Optional<File> file(String path, Source source) {
        var location = location(source).orElseThrow(() -> notUnderstood(path));
        var inline = location.inline();
        if (inline != null) {
            var field = source.vault() != null ? ".vault.inline" : ".dotenv.inline";
            return Optional.of(new File(path + field, SecretValue.of(inline)));
        }
        var ref = location.configMapRef() != null ? location.configMapRef() : location.secretRef();
        if (ref == null) {
            throw notUnderstood(path);
        }
        var id = id(owner, location.configMapRef() != null ? Kind.CONFIG_MAP : Kind.SECRET, ref);
        var file = entry(path, id, ref.key());
        if (file.isEmpty() && !Boolean.TRUE.equals(source.optional())) {
            throw new FaultException(
                    StatusReason.SOURCE_NOT_FOUND,
                    path + ": " + absence(id, ref.key()),
                    "create it in this namespace, or set optional: true on the source");
        }
        return file;
    }

    private Input input(String path, Source source, File file) {
        var vault = source.vault();
        return vault == null
                ? new Input(source, file, null, null)
                : new Input(
                        source,
                        file,
                        credential(
                                path + ".vault.keySecretRef",
                                vault.keySecretRef(),
                                ", or remove keySecretRef to use the namespace's own key"),
                        credential(path + ".vault.passphraseSecretRef", vault.passphraseSecretRef(), ""));
    }

    private @Nullable File credential(String field, @Nullable KeyRef ref, String otherMend) {
        if (ref == null) {
            return null;
        }
        var id = id(owner, Kind.SECRET, ref);
        return entry(field, id, ref.key())
                .orElseThrow(() -> new FaultException(
                        StatusReason.KEY_NOT_FOUND,
                        field + ": " + absence(id, ref.key()),
                        "create it in this namespace" + otherMend));
    }

    private Optional<File> entry(String path, ObjectId id, String key) {
        // The name becomes part of a URL, so the schema is not trusted to have kept "../" out of it.
        if (!OBJECT_NAME.matcher(id.name()).matches()) {
            throw new FaultException(
                    StatusReason.INVALID_SOURCE,
                    path + ": the name is not that of a " + id.kind().word,
                    "name one in this namespace");
        }
        if (id.equals(ObjectId.targetOf(owner))) {
            throw forbidden(path, id + " is the one that this SecretEnv writes");
        }
        if (id.equals(rootKeys)) {
            throw forbidden(path, id + " holds the operator's root keys");
        }
        return fetched.computeIfAbsent(id, _ -> fetch.apply(id).map(object -> entries(path, id, object)))
                .map(entries -> entries.get(key))
                .map(content -> new File(path + " (" + id + ", key " + key + ")", content));
    }

    private static Map<String, SecretValue> entries(String path, ObjectId id, HasMetadata object) {
        if (object instanceof ConfigMap configMap) {
            var entries = new HashMap<>(SecretData.decode(configMap.getBinaryData()));
            configMap.getData().forEach((key, text) -> entries.put(key, SecretValue.of(text)));
            return entries;
        }
        var secret = (Secret) object;
        if (TOKEN_TYPES.contains(String.valueOf(secret.getType()))) {
            throw forbidden(path, id + " is a token for the API server");
        }
        return SecretData.decode(secret.getData());
    }

    private String absence(ObjectId id, String key) {
        return fetched.getOrDefault(id, Optional.empty()).isPresent()
                ? id + " has no key " + key
                : id + " does not exist";
    }

    private static Optional<Location> location(Source source) {
        return Optional.ofNullable(source.vault() != null ? source.vault() : source.dotenv());
    }

    private static ObjectId id(SecretEnv owner, Kind kind, KeyRef ref) {
        return new ObjectId(kind, owner.getMetadata().getNamespace(), ref.name());
    }

    private static FaultException forbidden(String path, String why) {
        return new FaultException(
                StatusReason.FORBIDDEN_SOURCE,
                path + ": " + why + ", and may not be read",
                "keep the file in another Secret");
    }

    private static FaultException notUnderstood(String path) {
        return new FaultException(
                StatusReason.INVALID_SOURCE,
                path + " is no vault or dotenv with an inline, configMapRef or secretRef",
                "correct it; if the CRD is newer than the operator, upgrade the operator");
    }
}
