package io.baton.it.harness;

import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.baton.server.harness.Resp.Type;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The harness against Redis alone, so that a failure elsewhere can be blamed on Baton. */
class HarnessIT {
    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void clientKeepsTheTypeOfEveryReply() {
        Node server = nodes.server(REDIS, "requirepass secret");
        RespClient modern = server.connect(3);

        assertThat(Stream.of("double", "bignum", "null", "set", "map", "attrib", "verbatim", "true")
                        .map(kind -> modern.call("DEBUG", "PROTOCOL", kind).type()))
                .containsExactly(
                        Type.DOUBLE,
                        Type.BIG_NUMBER,
                        Type.NULL,
                        Type.SET,
                        Type.MAP,
                        Type.BULK,
                        Type.VERBATIM,
                        Type.BOOLEAN);
        assertThat(server.call("GET", "absent").type()).isEqualTo(Type.NULL_BULK);
        assertThat(server.call("LPOP", "absent", "1").type()).isEqualTo(Type.NULL_ARRAY);
    }

    @Test
    void frozenNodeAnswersOnlyAfterItThaws() {
        Node server = nodes.server(REDIS);
        RespClient client = server.connect().timeout(Duration.ofMillis(100));

        server.freeze();
        assertThatThrownBy(() -> client.call("PING")).isInstanceOf(UncheckedIOException.class);
        server.thaw();

        assertThat(client.timeout(Duration.ofSeconds(30)).read().text()).isEqualTo("PONG");
    }

    @Test
    void restartedNodeKeepsItsFolder() {
        Node server = nodes.server(REDIS, "save 3600 1");
        server.must("SET", "key", "value");

        assertThat(server.restart().call("GET", "key").text()).isEqualTo("value");
    }
}
