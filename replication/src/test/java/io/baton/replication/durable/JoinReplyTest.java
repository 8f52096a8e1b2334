package io.baton.replication.durable;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.resp.Reply;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JoinReplyTest {
    @Test
    void eachReplyKeepsItsSpellingAndReadsBack() {
        Map.of(
                        "TERMS 3 id 10 20 a:1,b:1",
                                new JoinReply.Granted(new JoinGrant(3, "id", 10, 20, Members.parse("a:1,b:1"))),
                        "FENCE 4 id", new JoinReply.VoteWanted(4, "id"),
                        "WAIT", new JoinReply.AskAgain(null),
                        "WAIT it lacks writes", new JoinReply.AskAgain("it lacks writes"),
                        "NONE it is a replica", new JoinReply.NotLeading("it is a replica"))
                .forEach((line, reply) -> {
                    assertThat(reply.encode()).isEqualTo(line);
                    assertThat(JoinReply.from(new Reply.Status(line))).isEqualTo(reply);
                });
    }

    @Test
    void errorsAndMalformedLinesGrantNothing() {
        assertThat(JoinReply.from(new Reply.Failure("WAIT"))).isEqualTo(new JoinReply.Unrecognized("WAIT"));
        assertThat(JoinReply.from(new Reply.Status("TERMS 3"))).isEqualTo(new JoinReply.Unrecognized("TERMS 3"));
        assertThat(JoinReply.from(new Reply.Status("FENCE -1 id")))
                .isEqualTo(new JoinReply.Unrecognized("FENCE -1 id"));
    }
}
