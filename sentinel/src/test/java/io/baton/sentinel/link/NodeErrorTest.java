package io.baton.sentinel.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.resp.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeErrorTest {
    @ParameterizedTest
    @CsvSource({
        "LOADING in a moment, NOT_READY",
        "MASTERDOWN no link, NOT_READY",
        "BUSY with a script, BUSY",
        "NOAUTH log in, NOT_LOGGED_IN",
        "WRONGPASS try again, ACCESS_DENIED",
        "NOPERM not for you, ACCESS_DENIED",
        "ERR BUSY is only mentioned, OTHER"
    })
    void errorReplyIsKnownByItsCode(String text, NodeError.Problem problem) {
        var result = new CommandResult.Replied(new Reply.Failure(text));

        assertThat(NodeError.ofReply(result)).isEqualTo(new NodeError(problem, text));
    }

    @Test
    void goodReplyAndLostLinkAreNoErrorOfTheCommand() {
        assertThat(NodeError.ofReply(new CommandResult.Replied(new Reply.Status("OK")))
                        .isNone())
                .isTrue();
        assertThat(NodeError.ofReply(LinkFailure.NOT_OPEN).isNone()).isTrue();
    }

    @Test
    void garbledReplySuggestsTlsButARefusalDoesNot() {
        assertThat(NodeError.ofLink(new LinkFailure(LinkFailure.Cause.BAD_REPLY, "garbled", false))
                        .problem())
                .isEqualTo(NodeError.Problem.POSSIBLE_TLS_MISMATCH);
        assertThat(NodeError.ofLink(new LinkFailure(LinkFailure.Cause.REFUSED, "refused", true)))
                .isEqualTo(NodeError.other("refused"));
    }
}
