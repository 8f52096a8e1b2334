package io.baton.sentinel.group;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.resp.Reply;
import io.baton.sentinel.link.NodeError;
import java.util.ArrayList;
import java.util.List;

/**
 * Another sentinel's answer to a request for a vote in epoch 0, which no sentinel grants. The request needs no right
 * that an election does not need, so it shows whether an election would get through. Baton's sentinels recognise its
 * candidate, and add what their own doctor finds as a fourth element.
 *
 * @param error why there is no answer, if there is none
 */
public record PeerFindings(NodeError error, boolean seesMasterDown, List<String> problems) {
    /** The candidate that asks for the findings. */
    public static final String CANDIDATE = "?";

    public static final PeerFindings NO_ANSWER = failed(NodeError.other("No answer in time"));

    private static final int MAX_PROBLEMS = 64;

    static PeerFindings failed(NodeError error) {
        return new PeerFindings(error, false, List.of());
    }

    static PeerFindings parse(CommandResult result) {
        if (result instanceof LinkFailure failure) {
            return failed(NodeError.other(failure.reason()));
        }
        if (!(result.reply() instanceof Reply.Array array)
                || array.elements().size() < 3
                || !(array.elements().get(0) instanceof Reply.Numeric down)) {
            return failed(result.error() == null ? NodeError.other("Unexpected reply") : NodeError.ofReply(result));
        }
        List<String> problems = new ArrayList<>();
        if (array.elements().size() > 3 && array.elements().get(3) instanceof Reply.Array lines) {
            for (Reply line : lines.elements()) {
                if (line instanceof Reply.Bulk bulk && problems.size() < MAX_PROBLEMS) {
                    problems.add(bulk.text().replaceAll("\\p{Cntrl}", " "));
                }
            }
        }
        return new PeerFindings(NodeError.NONE, down.value() == 1, problems);
    }
}
