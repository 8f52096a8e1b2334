package io.baton.protocol.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class VotingRuleTest {
    @Test
    void aPositionReadsWhatItWrote() {
        assertThat(Position.parse(new Position(3, 40).toString())).isEqualTo(new Position(3, 40));
        assertThat(Stream.of("-", "", "3", "3:", ":4", "-1:4").map(Position::parse))
                .containsOnlyNulls();
    }

    @Test
    void aVoterSupportsACandidateThatHoldsAtLeastAsMuch() {
        var voter = new Position(2, 100);

        assertThat(VotingRule.supports(voter, voter)).isTrue();
        assertThat(VotingRule.supports(voter, new Position(3, 1))).isTrue();
        assertThat(VotingRule.supports(voter, new Position(2, 99))).isFalse();
        assertThat(VotingRule.supports(voter, new Position(1, 5000))).isFalse();
        assertThat(VotingRule.supports(voter, null)).isFalse();
        assertThat(VotingRule.supports(null, voter)).isFalse();
    }

    @Test
    void halfIsNoMajority() {
        List<String> members = List.of("a", "b", "c", "d");

        assertThat(VotingRule.hasMajority(members, Set.of("a", "b")::contains)).isFalse();
        assertThat(VotingRule.hasMajority(members, Set.of("a", "b", "d")::contains))
                .isTrue();
    }

    @Test
    void eachListedMemberVotesOnce() {
        MemberReport candidate = member("a", 10);

        assertThat(candidate.wouldBeElectedBy(List.of(candidate, member("b", 10))))
                .isTrue();
        assertThat(candidate.wouldBeElectedBy(List.of(candidate, candidate))).isFalse();
        assertThat(candidate.wouldBeElectedBy(List.of(candidate, member("stranger", 1))))
                .isFalse();
        assertThat(candidate.wouldBeElectedBy(List.of(candidate, member("b", 11))))
                .isFalse();
    }

    private static MemberReport member(String name, long offset) {
        return new MemberReport(
                List.of("a", "b", "c"), name, MemberState.FOLLOWING, 1, 1, new Position(1, offset), null, null, "");
    }
}
