package io.baton.replication.durable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Position;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LedgerTest {
    private static final String VERSION_1 = """
            # A comment.
            version 1
            promised-epoch 7
            recalled yes
            epoch 6
            members [::1]:6380,db.example:6379
            floor 6:1234
            dump 0123:1234
            """;

    @Test
    void version1StaysReadable() {
        var expected = new Ledger(
                "",
                7,
                true,
                6,
                Members.of(List.of("DB.example:6379", "[::1]:6380")),
                false,
                new Position(6, 1234),
                "0123:1234");

        assertThat(parse(VERSION_1.replace("\n", "\r\n"))).isEqualTo(expected);
        assertThat(Ledger.parse(expected.toLines())).isEqualTo(expected);
        assertThat(Ledger.parse(Ledger.BLANK.toLines())).isEqualTo(Ledger.BLANK);
    }

    @Test
    void version2StaysReadable() {
        String one = "a".repeat(40);
        String two = "b".repeat(40);
        List<String> lines = List.of(
                "version 2",
                "name " + one,
                "promised-epoch 7",
                "recalled no",
                "epoch 6",
                "members 3," + one + "@[::1]:6380," + two + "@db.example:6379",
                "founder yes",
                "floor -",
                "dump -");
        var members = new Members(
                List.of(one, two), 3, Map.of(one, new Address("::1", 6380), two, new Address("db.example", 6379)));

        assertThat(Ledger.parse(lines)).isEqualTo(new Ledger(one, 7, false, 6, members, true, null, null));
        assertThat(Ledger.parse(lines).toLines()).containsSubsequence(lines);
    }

    @ParameterizedTest
    @CsvSource({
        "version 1, version 3, a later Baton",
        "promised-epoch 7, '', no promised-epoch line",
        "promised-epoch 7, promised-epoch -7, not an epoch",
        ":6380, :65536, not host:port"
    })
    void damageIsNamed(String intact, String damaged, String message) {
        assertThatThrownBy(() -> parse(VERSION_1.replace(intact, damaged))).hasMessageContaining(message);
    }

    private static Ledger parse(String text) {
        return Ledger.parse(List.of(text.split("\n", -1)));
    }
}
