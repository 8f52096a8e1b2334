package io.baton.platform.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.Cancellable;
import io.baton.platform.Link;
import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedProcess;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ErrorCode;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.Request;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RespClientTest implements RespClient.Listener {
    private static final Address SERVER = new Address("10.0.0.2", 6379);
    private static final ConnectOptions OPTIONS = ConnectOptions.of(1000, 64);
    private static final List<String> PING = List.of("PING");

    private final SimulatedNetwork network = new SimulatedNetwork(1);
    private final SimulatedProcess caller = network.start("10.0.0.1");
    private final SimulatedProcess server = network.start(SERVER.host());
    private final StringBuilder received = new StringBuilder();
    private final List<CommandResult> results = new ArrayList<>();
    private final List<Reply> messages = new ArrayList<>();
    private final List<LinkFailure> losses = new ArrayList<>();
    private Link serverEnd;

    @BeforeEach
    void listen() {
        server.listen(SERVER.port(), link -> {
            serverEnd = link;
            link.listen(appendingTo(received));
        });
    }

    @Override
    public void onOpen() {}

    @Override
    public void onLost(LinkFailure failure) {
        losses.add(failure);
    }

    @Override
    public void onMessage(Reply message) {
        messages.add(message);
    }

    @Test
    void logsInFirstAndMatchesRepliesToCommands() {
        RespClient client = open(OPTIONS.withAuth(List.of("pw")));
        client.send(PING, results::add);
        client.sendAll(List.of(Request.of("ECHO", "\0\u00ff\r\n")), results::add);
        answer("-WRONGPASS no\r\n+PONG\r\n:1\r\n+pushed\r\n");

        assertThat(received)
                .hasToString(
                        "*2\r\n$4\r\nAUTH\r\n$2\r\npw\r\n*1\r\n$4\r\nPING\r\n*2\r\n$4\r\nECHO\r\n$4\r\n\0\u00ff\r\n\r\n");
        assertThat(client.loginError().code()).isEqualTo(ErrorCode.WRONGPASS);
        assertThat(results).map(CommandResult::reply).containsExactly(new Reply.Status("PONG"), new Reply.Numeric(1));
        assertThat(messages).containsExactly(new Reply.Status("pushed"));
    }

    @Test
    void aRefusedDialIsReportedAndCommandsFailAtOnce() {
        server.kill();
        open(OPTIONS).send(PING, results::add);

        assertThat(losses).map(LinkFailure::cause).containsExactly(LinkFailure.Cause.REFUSED);
        assertThat(results).containsExactly(LinkFailure.NOT_OPEN);
    }

    @Test
    void aReplyThatIsTooLargeEndsTheLink() {
        open(OPTIONS).send(PING, results::add);
        answer("$65\r\n");

        assertThat(losses).map(LinkFailure::cause).containsExactly(LinkFailure.Cause.BAD_REPLY);
        assertThat(results).containsExactlyElementsOf(losses);
    }

    @Test
    void oneCommandTooManyEndsTheLink() {
        RespClient client = open(OPTIONS.withMaxPendingCommands(2));
        IntStream.range(0, 3).forEach(i -> client.send(PING, results::add));

        assertThat(losses).map(LinkFailure::cause).containsExactly(LinkFailure.Cause.TOO_MANY_PENDING);
        assertThat(results).hasSize(3).allMatch(LinkFailure.class::isInstance);
    }

    @Test
    void closingTellsPendingCommandsButNotTheListener() {
        RespClient client = open(OPTIONS);
        client.send(PING, results::add);
        client.close();
        pass(100);

        assertThat(results).containsExactly(LinkFailure.NOT_OPEN);
        assertThat(losses).isEmpty();
    }

    @Test
    void theIdleTimeoutRunsOnlyWhileAReplyIsDueAndNothingArrives() {
        RespClient client = open(OPTIONS.withIdleTimeoutMillis(500));
        pass(2000);
        client.send(PING, results::add);
        pass(400);
        answer("+PO");
        pass(400);
        assertThat(losses).isEmpty();

        pass(200);
        assertThat(losses)
                .containsExactly(new LinkFailure(LinkFailure.Cause.REPLY_TIMED_OUT, "No answer in time", false));
    }

    @Test
    void aWriteThatIsStuckTimesOutAsSending() {
        RespClient client = open(OPTIONS.withIdleTimeoutMillis(500));
        server.freeze();
        client.send(List.of("ECHO", "x".repeat(100_000)), results::add);
        pass(600);

        assertThat(losses).map(LinkFailure::wasSending).containsExactly(true);
    }

    @Test
    void aDetachedLinkLosesNoByte() {
        RespClient client = open(OPTIONS);
        var stream = new StringBuilder();
        client.send(List.of("PSYNC"), result -> {
            RespClient.DetachedLink detached = client.detach();
            stream.append(detached.unread());
            detached.link().listen(appendingTo(stream));
        });
        answer("+CONTINUE\r\nnot RESP");
        client.close();
        answer(" at all");

        assertThat(stream).hasToString("not RESP at all");
    }

    @Test
    void aSingleCommandEndsOnceByItsReplyOrItsDeadlineOrNeverIfCancelled() {
        new SingleCommand(caller, caller, SERVER, OPTIONS, PING, results::add);
        answer("+PONG\r\n");
        Cancellable cancelled = new SingleCommand(caller, caller, SERVER, OPTIONS, PING, results::add);
        pass(10);
        cancelled.cancel();
        new SingleCommand(caller, caller, SERVER, OPTIONS, PING, results::add);
        pass(5000);

        assertThat(results)
                .containsExactly(
                        new CommandResult.Replied(new Reply.Status("PONG")),
                        new LinkFailure(LinkFailure.Cause.REPLY_TIMED_OUT, "No answer in time", false));
    }

    private RespClient open(ConnectOptions options) {
        RespClient client = RespClient.dial(caller, caller, SERVER, options, this);
        pass(10);
        return client;
    }

    private void answer(String bytes) {
        pass(20);
        serverEnd.write(Bytes.of(bytes));
        serverEnd.flush();
        pass(20);
    }

    private void pass(long millis) {
        network.runFor(Duration.ofMillis(millis));
    }

    private static Link.Listener appendingTo(StringBuilder text) {
        return new Link.Listener() {
            @Override
            public void onData(Bytes data) {
                text.append(data);
            }

            @Override
            public void onClosed(String reason) {}
        };
    }
}
