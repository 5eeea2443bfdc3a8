package dev.secretenv.resolver.vault.xenvsync;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.OpenVault;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What V1 and V2 share: the values, and one key over all of them. */
abstract sealed class OpenXenvsync implements OpenVault.Rotatable permits OpenV1, OpenV2 {
    final XenvsyncVault vault;
    final Payload payload;
    final Access access;
    final Set<Warning> warnings = new LinkedHashSet<>();

    OpenXenvsync(XenvsyncVault vault, Payload payload, Access access) {
        this.vault = vault;
        this.payload = payload;
        this.access = access;
    }

    @Override
    public SequencedSet<String> names() {
        return payload.names();
    }

    @Override
    public SequencedMap<String, SecretValue> values(Predicate<String> wanted) {
        return payload.values(wanted);
    }

    @Override
    public List<Warning> warnings() {
        return Stream.concat(payload.warnings().stream(), warnings.stream())
                .distinct()
                .toList();
    }

    @Override
    public void set(Map<String, SecretValue> values) {
        payload.set(values);
    }

    @Override
    public void unset(String name) {
        payload.unset(name);
    }

    /** The frame with the present values under the present key, read back. */
    byte[] write(Frame frame) {
        String origin = vault.origin();
        byte[] content = frame.withData(keyIdentity(), payload.reveal()).write();
        boolean same = Frame.parse(new Content("the new " + origin, content))
                .filter(back -> back.slots().equals(frame.slots()))
                .flatMap(back -> Gcm.open(keyIdentity(), back.sealed()))
                .map(plain -> Payload.parse(origin, plain).values(_ -> true).equals(values()))
                .orElse(false);
        if (!same) {
            throw new IllegalStateException("the new content of " + origin + " does not read back");
        }
        return content;
    }
}
