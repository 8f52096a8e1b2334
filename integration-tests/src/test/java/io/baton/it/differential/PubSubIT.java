package io.baton.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A subscriber and a publisher see what they would see on Redis, with plain, pattern and shard channels. */
class PubSubIT {
    /** Lines that start with {@code >} are the subscriber's. */
    private static final String CONVERSATION = """
            > UNSUBSCRIBE
            > SUNSUBSCRIBE
            > SUBSCRIBE news news sport
            > PSUBSCRIBE n*
            > SSUBSCRIBE news orders
            PUBLISH news one
            SPUBLISH news two
            SPUBLISH sport three
            PUBSUB CHANNELS s*
            PUBSUB SHARDCHANNELS o*
            PUBSUB NUMSUB news orders
            PUBSUB SHARDNUMSUB orders sport
            PUBSUB NUMPAT
            > GET key
            > PING
            > UNSUBSCRIBE news other
            > SUNSUBSCRIBE orders
            PUBLISH news four
            > PUNSUBSCRIBE
            > SUNSUBSCRIBE
            > RESET
            PUBLISH sport five
            """;

    @RegisterExtension
    final Nodes nodes = new Nodes();

    @Test
    void conversationIsRedis() {
        Node reference = Settings.startReference(nodes);
        Node subject = nodes.server(Implementation.BATON);
        for (int protocol : List.of(2, 3)) {
            assertThat(transcript(subject, protocol)).containsExactlyElementsOf(transcript(reference, protocol));
        }
    }

    private static List<Resp> transcript(Node node, int protocol) {
        RespClient subscriber = node.connect(protocol);
        RespClient publisher = node.connect(protocol);
        List<Resp> heard = new ArrayList<>();
        for (String line : CONVERSATION.lines().toList()) {
            if (line.startsWith("> ")) {
                subscriber.send(line.substring(2).split(" ", -1));
            } else {
                heard.add(publisher.call(line.split(" ", -1)));
            }
            subscriber.send("PING", "caught up");
            Resp reply;
            do {
                reply = subscriber.read();
                heard.add(reply);
            } while (!reply.text().equals("caught up") && !reply.texts().contains("caught up"));
        }
        return heard;
    }
}
