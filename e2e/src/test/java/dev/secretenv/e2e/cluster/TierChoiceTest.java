package dev.secretenv.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.Test;

class TierChoiceTest {
    @Test
    void takesTheBestThatIsPossible() {
        assertThat(TierChoice.choose(Optional.empty(), _ -> true)).isEqualTo(Tier.K3S);
        assertThat(TierChoice.choose(Optional.empty(), tier -> tier != Tier.K3S))
                .isEqualTo(Tier.NODE);
        assertThat(TierChoice.choose(Optional.empty(), tier -> tier == Tier.API))
                .isEqualTo(Tier.API);
    }

    @Test
    void forcedTierWinsOverABetterOne() {
        assertThat(TierChoice.choose(Optional.of(Tier.parse("api")), _ -> true)).isEqualTo(Tier.API);
    }

    @Test
    void forcedTierThatIsImpossibleIsNotReplaced() {
        assertThatThrownBy(() -> TierChoice.choose(Optional.of(Tier.NODE), tier -> tier == Tier.API))
                .hasMessageContaining("CLUSTER=node needs Linux, and root");
    }

    @Test
    void unknownWordListsTheKnownOnes() {
        assertThatThrownBy(() -> Tier.parse("kind")).hasMessageContainingAll("CLUSTER=kind", "k3s, node or api");
    }
}
