package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vaults;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Several vaults, in which a name is looked up as {@code dotsecenv secret get} does it, less its stale fallback. */
public final class SearchPath {
    private final Access access;
    private final PgpKeyring keys;
    private final List<Reader> vaults = new ArrayList<>();

    public SearchPath(Access access) {
        this.access = access;
        this.keys = new PgpKeyring(access.keys());
    }

    /** After those that are there. It need have nothing for us. */
    public void add(String origin, byte[] content) {
        vaults.add(new Reader(DotsecenvVault.require(Vaults.parse(origin, content)).log, access, keys));
    }

    /**
     * The value in the first vault that has one for us; nothing if no vault has the name.
     *
     * @throws ProblemException if any vault has deleted the name, if it is only there for others, or if our access was
     *     revoked in the vault that it would have come from
     */
    public Optional<SecretValue> lookUp(String name) {
        var found = new LinkedHashMap<Reader, Entry.Value>();
        vaults.forEach(
                vault -> vault.log.storedName(name).flatMap(vault.log::last).ifPresent(last -> found.put(vault, last)));
        found.forEach((vault, last) -> {
            if (last.deleted()) {
                vault.verifier.requireTrusted(last);
                throw new ProblemException(
                        Reason.NAME_NOT_FOUND,
                        Problem.show(last.name()) + " was deleted in " + vault.log.origin,
                        "set it again, or remove the reference to it");
            }
        });
        var refusals = new ArrayList<Problem>();
        for (Map.Entry<Reader, Entry.Value> each : found.entrySet()) {
            if (each.getKey().isForUs(each.getValue())) {
                return Optional.of(each.getKey().value(each.getValue()));
            }
            OpenVault.PerSecret.Withheld withheld = each.getKey().withheld(each.getValue());
            refusals.add(withheld.problem());
            if (withheld.revoked()) {
                break;
            }
        }
        ProblemException.throwIfAny(refusals);
        return Optional.empty();
    }
}
