package dev.secretenv.resolver.vault.dotenvvault;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.DotenvVaultKey;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.ThreeWay;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Merges every environment. A key is needed only for one that both sides changed. */
final class Merge {
    private final DotenvVault base;
    private final DotenvVault ours;
    private final DotenvVault theirs;
    private final Access access;
    private final List<String> conflicts = new ArrayList<>();

    Merge(DotenvVault base, DotenvVault ours, DotenvVault theirs, Access access) {
        this.base = base;
        this.ours = ours;
        this.theirs = theirs;
        this.access = access;
    }

    Merged result() {
        ThreeWay<String> lines = ThreeWay.of(base.lines(), ours.lines(), theirs.lines());
        var merged = new LinkedHashMap<>(lines.merged());
        for (String line : lines.conflicts()) {
            Optional<String> environment = ours.environmentOf(line);
            String our = ours.lines().getOrDefault(line, "");
            String their = theirs.lines().getOrDefault(line, "");
            if (environment.isPresent() && theirs.environmentOf(line).isPresent()) {
                merged.put(line, mergeValues(environment.get()));
            } else if (line.endsWith("_VERSION") && our.matches("[0-9]{1,9}") && their.matches("[0-9]{1,9}")) {
                merged.put(line, Integer.parseInt(our) < Integer.parseInt(their) ? their : our);
            } else {
                conflicts.add(line);
            }
        }
        var removed = new HashSet<>(ours.lines().keySet());
        removed.removeAll(merged.keySet());
        merged.entrySet().removeIf(each -> each.getValue().equals(ours.lines().get(each.getKey())));
        return new Merged(ours.edited(merged, removed), conflicts);
    }

    private String mergeValues(String environment) {
        var setbacks = new ArrayList<Problem>();
        List<DotenvVaultKey> keys = DotenvVault.keys(access, setbacks);
        OpenEnvironment our = ours.open(List.of(environment), keys, setbacks, access.neighbours());
        OpenEnvironment their = theirs.open(List.of(environment), keys, setbacks, access.neighbours());
        Optional<OpenEnvironment> old = base.environmentOf(DotenvVault.lineOf(environment))
                .map(_ -> base.open(List.of(environment), keys, setbacks, access.neighbours()));
        ThreeWay<SecretValue> values = ThreeWay.of(
                old.<Map<String, SecretValue>>map(OpenVault::values).orElse(Map.of()), our.values(), their.values());
        values.conflicts()
                .forEach(name -> conflicts.add(
                        environment.equals(DotenvVault.DEVELOPMENT) ? name : name + " (" + environment + ")"));

        // A merge must not bring back a key that one side has retired.
        Predicate<OpenEnvironment> keptItsKey =
                side -> old.isPresent() && old.get().keyIdentity().equals(side.keyIdentity());
        boolean theirsIsNewer = !keptItsKey.test(their)
                && (keptItsKey.test(our) || (our.isUnderRetiredKey() && !their.isUnderRetiredKey()));
        OpenEnvironment result = theirsIsNewer ? their : our;
        result.names().stream()
                .filter(name -> !values.merged().containsKey(name))
                .forEach(result::unset);
        result.set(values.merged());
        return result.ciphertext();
    }
}
