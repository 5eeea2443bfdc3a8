package dev.secretenv.resolver.vault.dotsecenv;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.pgp.GnuPg.Person;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vaults;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DotsecenvMergeTest extends WithTeam {
    private final byte[] base = set(vaultFor(alice, bob), alice, "A=a", "B=b");

    private static Merged merge(byte[] base, byte[] ours, byte[] theirs, Person person) {
        return Vaults.parse("v", ours)
                .merge(
                        Optional.ofNullable(base).map(each -> Vaults.parse("v", each)),
                        Vaults.parse("v", theirs),
                        person.access())
                .orElseThrow();
    }

    /** Merges both ways round. */
    private static List<byte[]> clean(byte[] base, byte[] one, byte[] other, Map<String, String> expected) {
        return Stream.of(merge(base, one, other, alice), merge(base, other, one, alice))
                .map(merged -> {
                    assertThat(merged.conflicts()).isEmpty();
                    assertThat(read(merged.content(), alice)).isEqualTo(expected);
                    return merged.content();
                })
                .toList();
    }

    @Test
    void separateChangesUniteWithNoKey() {
        byte[] ours = set(base, alice, "A=ours", "C=c");
        byte[] theirs = unset(set(base, bob, "D=d"), bob, "B");
        byte[] merged = clean(base, ours, theirs, Map.of("A", "ours", "C", "c", "D", "d"))
                .getFirst();
        assertThat(text(merged).lines())
                .containsAll(text(ours).lines().skip(3).toList())
                .containsAll(text(theirs).lines().skip(3).toList());
        assertThat(merge(base, ours, theirs, carol).content()).isEqualTo(merged);
        clean(null, ours, theirs, Map.of("A", "ours", "C", "c", "D", "d"));
    }

    @Test
    void onlyDifferentValuesConflictAndOursStays() {
        byte[] ours = set(base, alice, "A=ours", "B=same", "N=ours", "M=same");
        byte[] theirs = set(base, bob, "A=theirs", "B=same", "N=theirs", "M=same");
        Merged merged = merge(base, ours, theirs, alice);
        assertThat(merged.conflicts()).containsExactly("A", "N");
        assertThat(read(merged.content(), bob)).isEqualTo(read(ours, bob));
        Merged blind = merge(base, ours, theirs, carol);
        assertThat(blind.conflicts()).containsExactly("A", "B", "N", "M");
        assertThat(read(blind.content(), bob)).isEqualTo(read(ours, bob));

        Merged deletion = merge(base, unset(base, alice, "A"), set(base, bob, "A=later"), alice);
        assertThat(deletion.conflicts()).containsExactly("A");
        assertThat(read(deletion.content(), bob)).containsOnlyKeys("B");
    }

    @Test
    void aValueAndItsReadersMergeApart() {
        byte[] changed = unset(set(base, bob, "A=new"), bob, "B");
        byte[] widened = edit(base, alice, open -> open.addRecipient(carol.recipient(), ""));
        for (byte[] merged : clean(base, changed, widened, Map.of("A", "new"))) {
            assertThat(read(merged, carol)).isEqualTo(Map.of("A", "new"));
        }
    }

    @Test
    void aRemovedReaderGetsNothingNewNotEvenFromTheHistory() {
        byte[] removed = remove(base, alice, bob);
        byte[] changed = set(base, bob, "A=canary", "C=canary");
        for (byte[] merged : clean(base, removed, changed, Map.of("A", "canary", "B", "b", "C", "canary"))) {
            assertThat(team(merged)).containsExactly(alice.recipient());
            var history = ((OpenVault.Versioned) open(share(merged, alice, bob, "B"), bob.access())).history();
            assertThat(history.stream().flatMap(each -> each.value().stream()))
                    .isNotEmpty()
                    .doesNotContain(SecretValue.of("canary"));
        }
        assertThat(refusal(Reason.NO_MATCHING_KEY, () -> merge(base, removed, changed, carol)))
                .contains("encrypted anew", "C");

        byte[] empty = vaultFor(alice, bob);
        for (byte[] merged : clean(empty, remove(empty, alice, bob), set(empty, alice, "A=a"), Map.of("A", "a"))) {
            assertThat(team(merged)).containsExactly(alice.recipient());
        }
    }

    @Test
    void aForgedBranchIsNotMerged() {
        byte[] forged = bytes(text(set(base, bob, "C=canary")).replace("\"C\"", "\"D\""));
        refusal(Reason.VAULT_TAMPERED, () -> merge(base, base, forged, alice));
    }
}
