package io.baton.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import java.util.List;
import org.junit.jupiter.api.Test;

class PsyncReplyTest {
    private static final String ID = "a".repeat(40);

    @Test
    void readsWhatItWrote() {
        for (PsyncReply reply :
                List.of(new PsyncReply.Continue(null), new PsyncReply.Continue(ID), new PsyncReply.FullResync(ID, 7))) {
            var decoder = new ReplyDecoder(100);
            decoder.feed(reply.encode());

            assertThat(PsyncReply.from(decoder.next())).isEqualTo(reply);
        }
    }

    @Test
    void otherRepliesAcceptNothing() {
        assertThat(PsyncReply.from(new Reply.Status("FULLRESYNC short 7"))).isNull();
        assertThat(PsyncReply.from(new Reply.Failure("CONTINUE"))).isNull();
    }
}
