package dev.secretenv.resolver.vault.xenvsync;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.age.AgeIdentity;
import dev.secretenv.resolver.age.X25519Identity;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.keys.XenvsyncKey;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;

record XenvsyncVault(String origin, byte[] content, Frame frame) implements Vault {
    /** A slot does not say whose it is, so every key is tried on every slot. */
    private static final int MOST_UNWRAPS = 20_000;

    @Override
    public Format format() {
        return new XenvsyncFormat();
    }

    @Override
    public Set<Ability> abilities() {
        return frame.slots().isPresent() ? Set.of(Ability.RECIPIENTS, Ability.ROTATION) : Set.of(Ability.ROTATION);
    }

    @Override
    public List<Recipient> recipients(Access access) {
        return List.copyOf(slotNames(access).keySet());
    }

    @Override
    public Map<Recipient, String> people(Access access) {
        Map<Recipient, String> people = slotNames(access);
        people.entrySet().removeIf(each -> each.getValue().equals(each.getKey().id()));
        return people;
    }

    private Map<Recipient, String> slotNames(Access access) {
        var names = new LinkedHashMap<Recipient, String>();
        frame.slots().ifPresent(slots -> {
            Roster roster = Roster.read(access).orElse(Roster.EMPTY);
            slots.forEach(slot -> names.put(roster.recipientOf(slot), slot.name()));
        });
        return names;
    }

    @Override
    public OpenVault open(Access access) {
        return frame.slots().isPresent() ? openV2(frame.slots().get(), access) : openV1(access);
    }

    private OpenVault openV1(Access access) {
        var setbacks = new ArrayList<Problem>();
        var passes = new AtomicInteger();
        record Opened(XenvsyncKey key, byte[] plain) {}
        Optional<Opened> opened = access.keys()
                .beside(access.neighbours()::read)
                .withToolKeys(
                        XenvsyncKey.class,
                        key -> decrypt(key.key(), passes).map(plain -> new Opened(key, plain)),
                        setbacks);
        if (opened.isPresent()) {
            return new OpenV1(
                    this,
                    Payload.parse(origin, opened.get().plain()),
                    opened.get().key(),
                    access);
        }
        String cause = passes.get() == 0
                ? "there is no key for " + origin + ", an xenvsync V1 vault"
                : "no key opens " + origin + ": either the key is another vault's, or the file was changed";
        String mend = access.neighbours().read(XenvsyncKey.NEXT_FILE).isPresent()
                ? "a rotation was interrupted: give " + XenvsyncKey.NEXT_FILE + " too, and run `secretenv rotate`"
                : "use the " + XenvsyncKey.FILE + " that it was written with";
        throw Keyring.noMatch(cause, mend, setbacks);
    }

    private OpenVault openV2(List<Slot> slots, Access access) {
        var setbacks = new ArrayList<Problem>();
        var unwraps = new AtomicInteger();
        var passes = new AtomicInteger();
        record Opened(OpenV2.Reader reader, SecretValue dataKey, byte[] plain) {}
        Function<List<AgeIdentity>, Optional<Opened>> attempt = identities -> {
            for (AgeIdentity each : identities) {
                if (each instanceof X25519Identity identity) {
                    if (unwraps.addAndGet(slots.size()) > MOST_UNWRAPS) {
                        throw Limits.exceeded(origin, "20,000 pairs of a slot and a key to try");
                    }
                    for (Slot slot : slots) {
                        var reader = new OpenV2.Reader(slot, identity.recipient());
                        Optional<Opened> opened = slot.unwrap(identity)
                                .flatMap(key -> decrypt(key, passes).map(plain -> new Opened(reader, key, plain)));
                        if (opened.isPresent()) {
                            return opened;
                        }
                    }
                }
            }
            return Optional.empty();
        };
        Optional<Opened> found = access.keys().withAgeKeys(attempt, setbacks);
        if (found.isPresent()) {
            Opened opened = found.get();
            return new OpenV2(this, Payload.parse(origin, opened.plain()), opened.dataKey(), opened.reader(), access);
        }
        if (passes.get() > 0) {
            throw new ProblemException(
                    Reason.VAULT_TAMPERED,
                    origin + " has a slot for your key, but its data was changed",
                    "restore the file from Git");
        }
        String names = Problem.show(slots.stream().map(Slot::name).collect(Collectors.joining(", ")));
        throw Keyring.noMatch(
                "no key opens " + origin + "; it has slots for " + (slots.isEmpty() ? "nobody" : names),
                "use one of their keys, or ask one of them to add yours with `secretenv team add`",
                setbacks);
    }

    private Optional<byte[]> decrypt(SecretValue key, AtomicInteger passes) {
        Limits.checkPasses(origin, passes.incrementAndGet(), frame.sealed().length);
        return Gcm.open(key, frame.sealed());
    }
}
