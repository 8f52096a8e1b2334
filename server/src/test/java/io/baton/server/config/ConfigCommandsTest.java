package io.baton.server.config;

import static io.baton.server.config.Sample.MAXMEMORY;
import static io.baton.server.config.Sample.PORT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigCommandsTest {
    private final Config config = Sample.load();

    @Test
    void patternsFindAliasesButNothingHidden() {
        assertThat(config.matching(name -> true))
                .containsEntry("replica-priority", "100")
                .containsEntry("slave-priority", "100")
                .containsEntry("maxmemory-policy", "noeviction")
                .doesNotContainKeys("key-load-delay", "sentinel");
        assertThat(config.show("KEY-load-delay")).contains("0");
        assertThat(config.show("sentinel")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            PORT x             | port             | argument couldn't be parsed into an integer
            port +1            | port             | argument couldn't be parsed into an integer
            slave-priority -1  | slave-priority   | argument must be between 0 and 1000 inclusive
            maxmemory -1       | maxmemory        | argument must be a memory value
            appendonly true    | appendonly       | argument must be 'yes' or 'no'
            maxmemory-policy x | maxmemory-policy | argument(s) must be one of the following: allkeys-lru, noeviction
            port x databases 3 | databases        | can't set immutable config
            dir .              | dir              | can't set protected config
            port 1 PORT 2      | PORT             | duplicate parameter
            """)
    void refusedSetChangesNothing(String arguments, String culprit, String reason) {
        Map<String, String> before = config.matching(name -> true);

        assertThatThrownBy(() -> set("requirepass changed " + arguments))
                .hasMessage("CONFIG SET failed (possibly related to argument '%s') - %s", culprit, reason);
        assertThat(config.matching(name -> true)).isEqualTo(before);
    }

    @Test
    void directivesAreUnknownToSet() {
        assertThatThrownBy(() -> set("sentinel x"))
                .hasMessage("Unknown option or number of arguments for CONFIG SET - 'sentinel'");
    }

    @Test
    void listenerRunsOnceAndOnlyForAChange() {
        List<String> seen = new ArrayList<>();
        Runnable listener = () -> seen.add(config.get(PORT) + "/" + config.get(MAXMEMORY));
        config.onChange(PORT, listener);
        config.onChange(MAXMEMORY, listener);

        set("port 1 maxmemory 2");
        set("port 1");

        assertThat(seen).containsExactly("1/2");
    }

    @Test
    void failingListenerRollsEverythingBack() {
        List<Long> limits = new ArrayList<>();
        config.onChange(MAXMEMORY, () -> limits.add(config.get(MAXMEMORY)));
        config.onChange(PORT, () -> {
            if (config.get(PORT) == 1) {
                throw new ConfigException("Unable to listen on this port");
            }
        });

        assertThatThrownBy(() -> set("maxmemory 5 port 1"))
                .hasMessageEndingWith("'port') - Unable to listen on this port");
        assertThat(limits).containsExactly(5L, 0L);
        assertThat(config.get(PORT)).isEqualTo(6379);
    }

    private void set(String arguments) {
        config.setAll(List.of(arguments.split(" ")), false);
    }
}
