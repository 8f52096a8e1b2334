package io.baton.replication.guard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Words;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GuardStateTest {
    private static final String VERSION_1 = """
            version 1
            node-id 0123456789abcdef0123456789abcdef01234567
            group "my\\"master"
            sentinels 3
            current-epoch 7
            config-epoch 5
            role master
            replica "::1" 6380
            """;

    @Test
    void versionOneOpensWholeAndIsWrittenBackAlike() {
        GuardState state = GuardState.parse(VERSION_1.lines().toList());

        assertThat(state)
                .isEqualTo(new GuardState(
                        "0123456789abcdef0123456789abcdef01234567",
                        "my\"master",
                        3,
                        7,
                        5,
                        true,
                        List.of(new Address("::1", 6380)),
                        GuardState.Memory.NONE));
        assertThat(GuardState.parse(state.toLines())).isEqualTo(state);
    }

    @Test
    void whatVersionOneHasGainedIsWrittenAsLinesOfTwoWords() {
        var memory = new GuardState.Memory(
                new Address("::1", 6379),
                "c".repeat(40),
                "a".repeat(40),
                List.of("1f", "2e"),
                List.of(new Address("one", 1), new Address("two", 2)),
                true);
        var state = new GuardState("b".repeat(40), "orders, eu\n", 0, 0, 0, false, List.of(), memory);

        assertThat(GuardState.parse(state.toLines())).isEqualTo(state);
        assertThat(state.toLines())
                .filteredOn(line -> !line.startsWith("#"))
                .allSatisfy(line -> assertThat(Words.split(Bytes.of(line))).hasSize(2));
    }

    @ParameterizedTest
    @CsvSource({
        "version 1, version 2, a later Baton wrote it",
        "sentinels 3, sentinels many, sentinels is not a number",
        "role master, role, line 7",
        "config-epoch 5, '', it has no config-epoch line"
    })
    void damageIsNamed(String good, String bad, String message) {
        List<String> lines = VERSION_1.replace(good, bad).lines().toList();

        assertThatThrownBy(() -> GuardState.parse(lines)).hasMessageContaining(message);
    }
}
