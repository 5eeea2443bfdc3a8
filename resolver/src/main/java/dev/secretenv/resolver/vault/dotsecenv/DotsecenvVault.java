package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.pgp.KeyStrength;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Policy;
import dev.secretenv.resolver.vault.Vault;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A dotsecenv vault whose structure is sound. No signature has been checked yet. */
final class DotsecenvVault implements Vault, Policy.ShowsKeys {
    final Log log;
    final Layout layout;
    private final byte[] content;

    private DotsecenvVault(Content content) {
        this.content = content.bytes();
        this.log = new Log(content.origin());
        this.layout = Layout.read(content, log);
    }

    static Vault parse(Content content) {
        return new DotsecenvVault(content);
    }

    /** A vault that has to be in this format. */
    static DotsecenvVault require(Vault vault) {
        if (vault instanceof DotsecenvVault dotsecenv) {
            return dotsecenv;
        }
        throw new ProblemException(
                Reason.UNSUPPORTED,
                vault.origin() + " is in " + vault.format().name() + " format, where a dotsecenv vault is needed",
                "change its format with `secretenv convert --to dotsecenv`");
    }

    @Override
    public String origin() {
        return log.origin;
    }

    @Override
    public Format format() {
        return new DotsecenvFormat();
    }

    @Override
    public Set<Ability> abilities() {
        return Set.of(Ability.RECIPIENTS, Ability.HISTORY, Ability.ACCESS_PER_SECRET);
    }

    @Override
    public List<Recipient> recipients(Access access) {
        return List.copyOf(people(access).keySet());
    }

    @Override
    public Map<Recipient, String> people(Access access) {
        var verifier = new Verifier(log, Set.of());
        var people = new LinkedHashMap<Recipient, String>();
        for (String label : log.team()) {
            people.put(
                    PgpKeyring.recipient(verifier.fingerprint(label)),
                    verifier.identity(label).uid());
        }
        return people;
    }

    /** From the keys themselves, and not from what their entries claim. */
    @Override
    public Map<String, List<KeyStrength>> strengths(Access access) {
        var verifier = new Verifier(log, Set.of());
        var strengths = new LinkedHashMap<String, List<KeyStrength>>();
        log.team()
                .forEach(label ->
                        strengths.put(label, verifier.certificate(label).strengths()));
        return strengths;
    }

    @Override
    public Optional<List<String>> names() {
        return Optional.of(log.live().stream().map(Entry.Value::name).toList());
    }

    @Override
    public String storedName(String typed) {
        return log.storedName(typed).orElse(typed);
    }

    @Override
    public OpenVault open(Access access) {
        var copy = new Log(origin());
        log.entries().forEach(copy::add);
        var reader = new Reader(copy, access, new PgpKeyring(access.keys()));
        if (!log.live().isEmpty() && reader.readable().isEmpty()) {
            throw noKey(reader, access);
        }
        return new OpenDotsecenv(reader, layout, content);
    }

    private ProblemException noKey(Reader reader, Access access) {
        List<Problem> revocations = log.live().stream()
                .filter(value -> log.history(value.name()).stream().anyMatch(reader::isForUs))
                .limit(10)
                .map(value -> reader.withheld(value).problem())
                .toList();
        if (!revocations.isEmpty()) {
            return new ProblemException(revocations);
        }
        String readers =
                recipients(access).stream().limit(10).map(Recipient::id).collect(Collectors.joining(", "));
        return reader.keys.failure(new Problem(
                Reason.NO_MATCHING_KEY,
                "no key at hand opens any value of " + origin() + ", which is for " + readers,
                "give one of those PGP keys, or have someone who can open it run `secretenv team add`"));
    }

    @Override
    public Optional<Merged> merge(Optional<Vault> base, Vault theirs, Access access) {
        Log ancestor = base.filter(DotsecenvVault.class::isInstance)
                .map(vault -> require(vault).log)
                .orElseGet(() -> new Log(origin()));
        return Optional.of(new Merge(ancestor, this, require(theirs), access).run());
    }
}
