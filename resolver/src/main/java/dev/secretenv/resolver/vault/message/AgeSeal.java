package dev.secretenv.resolver.vault.message;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.age.AgeException;
import dev.secretenv.resolver.age.AgeFile;
import dev.secretenv.resolver.age.AgeRecipient;
import dev.secretenv.resolver.age.Stanza;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Neighbours;
import dev.secretenv.resolver.vault.SideEdit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The stanzas and file key of an age file for public keys. Keeping both keeps every recipient, known or not. */
final class AgeSeal implements Seal.ForKeys {
    private final String origin;
    private final Neighbours neighbours;
    private final UnaryOperator<byte[]> form;
    private final List<Stanza> stanzas = new ArrayList<>();
    private final Map<Recipient, String> names = new HashMap<>();
    private SecretValue fileKey;
    private Optional<Recipient> user = Optional.empty();
    private boolean rekeyed;

    /** Null until the recipients matter, so that values can be read and set whatever state their list is in. */
    private @Nullable Attribution team;

    private AgeSeal(String origin, SecretValue fileKey, Neighbours neighbours, UnaryOperator<byte[]> form) {
        this.origin = origin;
        this.fileKey = fileKey;
        this.neighbours = neighbours;
        this.form = form;
    }

    static AgeSeal of(
            String origin, AgeFile file, AgeFile.Opened opened, Neighbours neighbours, UnaryOperator<byte[]> form) {
        var seal = new AgeSeal(origin, opened.fileKey(), neighbours, form);
        seal.stanzas.addAll(file.stanzas());
        seal.user = Optional.of(Recipient.of(opened.by()));
        return seal;
    }

    static AgeSeal create(String origin, List<Recipient> team, Neighbours neighbours, UnaryOperator<byte[]> form) {
        var seal = new AgeSeal(origin, SecretValue.EMPTY, neighbours, form);
        seal.rekeyFor(team);
        return seal;
    }

    static byte[] write(List<Stanza> stanzas, SecretValue fileKey, byte[] plaintext) {
        byte[] file = AgeFile.write(stanzas, fileKey, plaintext);
        try {
            Seal.checkReadBack(plaintext, new AgeFile(file).decrypt(fileKey));
        } catch (AgeException e) {
            throw new IllegalStateException("the new age file does not open", e);
        }
        return file;
    }

    private Attribution team() {
        if (team == null) {
            team = Attribution.of(stanzas, RecipientsFile.read(neighbours).keySet(), user);
        }
        return team;
    }

    @Override
    public boolean add(Recipient given, String person) {
        AgeRecipient key = AgeRecipient.parse(given.id())
                .orElseThrow(() -> new ProblemException(
                        Reason.UNSUPPORTED,
                        origin + " takes only age and SSH keys, and " + Problem.show(given.id()) + " is neither",
                        "give such a key, or change the vault's format with `secretenv convert --to sops`"));
        Recipient recipient = Recipient.of(key);
        names.put(recipient, person);
        if (team().recipients().contains(recipient)) {
            return false;
        }
        Stanza stanza = key.wrap(fileKey.reveal());
        // One more stanza could make the numbers agree, and a stranger on the list pass for a recipient.
        if (team().overlisted().contains(AgeFile.mark(stanza))) {
            throw new ProblemException(
                    Reason.INVALID_SETTINGS,
                    RecipientsFile.name(neighbours) + " lists keys that " + origin + " is not encrypted for",
                    "take those off the list, then add each with `secretenv team add`");
        }
        var known = new LinkedHashSet<>(team().recipients());
        known.removeIf(each -> each.kind() == Recipient.Kind.UNKNOWN);
        known.add(recipient);
        // An SSH key may turn out to have had its stanza all along.
        boolean isNew = !given.id().startsWith("ssh-")
                || stanzas.stream().noneMatch(each -> AgeFile.mark(each).equals(AgeFile.mark(stanza)));
        if (isNew) {
            stanzas.add(stanza);
            Limits.checkRecipients(origin, stanzas.size());
        }
        team = new Attribution(Attribution.of(stanzas, known, Optional.empty()).recipients(), team().overlisted());
        return isNew;
    }

    @Override
    public boolean rekeyWithout(Set<Recipient> leavers) {
        List<Recipient> everyone = team().recipients();
        // A leaver who is not on the list may yet be one of the unknown entries.
        List<Recipient> staying = Seal.staying(
                origin,
                everyone,
                leavers,
                "list exactly its recipients' public keys in " + RecipientsFile.name(neighbours) + ", one on a line");
        if (!leavers.isEmpty() && staying.equals(everyone)) {
            return false;
        }
        rekeyFor(staying);
        return true;
    }

    private void rekeyFor(List<Recipient> recipients) {
        List<Recipient> everyone = recipients.stream()
                .map(recipient -> Recipient.parseAge("a recipient of " + origin, recipient.id()))
                .distinct()
                .toList();
        Limits.checkRecipients(origin, everyone.size());
        fileKey = AgeFile.newFileKey();
        stanzas.clear();
        everyone.forEach(
                each -> stanzas.add(AgeRecipient.parse(each.id()).orElseThrow().wrap(fileKey.reveal())));
        team = new Attribution(everyone, Set.of());
        rekeyed = true;
    }

    @Override
    public SecretValue key() {
        return fileKey;
    }

    @Override
    public byte[] close(byte[] plaintext) {
        return form.apply(write(stanzas, fileKey, plaintext));
    }

    /**
     * Keys leave the list before the vault is written, and join it after. A crash between the two leaves a stanza that
     * nobody accounts for, which is noticed, and never a listed key that the next rotation would let in.
     */
    @Override
    public List<SideEdit> sideEdits() {
        if (team == null || neighbours.ownName().isEmpty()) {
            return List.of();
        }
        String file = RecipientsFile.name(neighbours);
        var people = new LinkedHashMap<Recipient, String>();
        team.recipients().stream()
                .filter(each -> each.kind() == Recipient.Kind.AGE)
                .forEach(each -> people.put(each, names.getOrDefault(each, "")));
        var after = new SideEdit(SideEdit.When.AFTER, file, false, old -> RecipientsFile.including(file, old, people));
        var before = new SideEdit(
                SideEdit.When.BEFORE, file, false, old -> RecipientsFile.retaining(file, old, people::containsKey));
        return rekeyed ? List.of(before, after) : List.of(after);
    }
}
