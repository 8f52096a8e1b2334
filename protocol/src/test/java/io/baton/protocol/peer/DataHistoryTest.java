package io.baton.protocol.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Address;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataHistoryTest {
    private static final DataHistory START =
            new DataHistory(Lineage.beginningWith(id(0), Mandate.FOUNDING), 100, 90, 0);

    @Test
    void versionOneOpensWholeAndIsWrittenBackAlike() {
        String text = "1/" + id(9) + "/4:1700000000000:confirmed/3/" + id(0) + ":100:90," + id(1) + ":250:240";
        var lineage = new Lineage(
                id(9),
                new Mandate(4, 1_700_000_000_000L, Mandate.Basis.CONFIRMED),
                List.of(new Lineage.Timeline(id(0), 100, 90)),
                id(1),
                false);

        assertThat(DataHistory.parse(text)).isEqualTo(new DataHistory(lineage, 250, 240, 3));
        assertThat(DataHistory.parse(text).encode()).isEqualTo(text);
        assertThat(DataHistory.parse("2" + text.substring(1))).isNull();
        assertThat(DataHistory.parse(text.substring(0, text.length() - 4))).isNull();
    }

    @ParameterizedTest
    @CsvSource({"90, 90, SAME", "90, 150, BEHIND", "130, 90, AHEAD", "130, 150, DIVERGED"})
    void onlyWritesPastTheForkTellTwoServersApart(long ownLastWrite, long otherLastWrite, Holding.Relation expected) {
        var own = new Holding(new DataHistory(START.lineage(), 200, ownLastWrite, 0), 1, true);
        var other =
                new Holding(new DataHistory(START.lineage().forkedAs(id(1), 100, 90), 170, otherLastWrite, 0), 1, true);

        assertThat(own.relationTo(other)).isEqualTo(expected);
    }

    @Test
    void unrelatedDataIsWorthKeepingUnlessItIsEmpty() {
        var other = new Holding(DataHistory.at(id(1), 100, 0), 5, true);

        assertThat(new Holding(START, 1, true).relationTo(other)).isEqualTo(Holding.Relation.UNRELATED);
        assertThat(new Holding(START, 0, true).isCoveredBy(other)).isTrue();
    }

    @Test
    void laterMandateOutweighsALongerStreamAndNotTheReverse() {
        var deposed = new Holding(
                new DataHistory(START.lineage().withMandate(Mandate.FOUNDING.confirmedIn(0)), 9000, 9000, 0), 1, true);
        Lineage elected = START.lineage().forkedAs(id(1), 100, 90).withMandate(Mandate.FOUNDING.confirmedIn(4));
        var successor = new Holding(new DataHistory(elected, 150, 150, 0), 1, true);

        assertThat(successor.outweighs(deposed)).isTrue();
        assertThat(deposed.outweighs(successor)).isFalse();
    }

    @Test
    void tornFileHoldsAWritePastItsOffset() {
        var torn = new Holding(START.asBeyond(), 1, true);
        var restarted = new Holding(new DataHistory(START.lineage().forkedAs(id(1), 100, 90), 100, 90, 0), 1, true);
        var wentFurther = new Holding(new DataHistory(START.lineage().forkedAs(id(1), 130, 130), 130, 130, 0), 1, true);

        assertThat(torn.outweighs(restarted)).isTrue();
        assertThat(new Holding(START.asInexact(), 1, true).outweighs(restarted)).isFalse();
        assertThat(torn.isCoveredBy(wentFurther)).isTrue();
        assertThat(torn.isCoveredBy(new Holding(START, 1, true))).isTrue();
    }

    @Test
    void crashLoopDoesNotPushOutTheTimelinesThatHoldWrites() {
        Lineage lineage = START.lineage();
        for (int restart = 1; restart < 100; restart++) {
            lineage = lineage.forkedAs(id(restart), 99 + restart, 90);
        }

        assertThat(START.sharedOffset(new DataHistory(lineage, 300, 90, 0))).isEqualTo(100);
    }

    @Test
    void longestHistoryFitsAnAnnotation() {
        long far = 999_999_999_999_999_000L;
        Lineage lineage =
                START.lineage().withGroup(id(0)).withMandate(new Mandate(Epochs.MAX, far, Mandate.Basis.CONFIRMED));
        for (int fork = 1; fork < 100; fork++) {
            lineage = lineage.forkedAs(id(fork), far + fork, far + fork);
        }
        var history = new DataHistory(lineage, far + 100, far + 100, 999_999_999);

        assertThat(history.encode()).hasSizeLessThan(1000);
        assertThat(DataHistory.parse(history.encode())).isEqualTo(history);
    }

    @Test
    void promotionIsLaterAlthoughTheClockHasGoneBack() {
        Mandate before = Mandate.FOUNDING.next(0, 5000);

        assertThat(before.next(0, 1000).isAfter(before)).isTrue();
    }

    @Test
    void cardSurvivesTheWire() {
        var card = new ServerCard(
                new ServerCard.Identity(id(1), id(2), List.of("a", "b")),
                new Holding(START, 7, true),
                new ServerCard.Following(new Address("::1", 6379), -1, 0, true),
                true,
                42);

        assertThat(ServerCard.parse(card.encode() + " later:field")).isEqualTo(card);
    }

    private static String id(int number) {
        return "a%039d".formatted(number);
    }
}
