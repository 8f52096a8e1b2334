package io.baton.it.simulation;

import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.replication.RefusedException;
import io.baton.replication.ReplicaHandshake;
import java.util.ArrayList;
import java.util.List;

/** The serving end of a connection. Its commands run one after the other, each once the last has been answered. */
final class Session implements Link.Listener {
    static final String OK = "+OK\r\n";

    final Link link;
    final ReplicaHandshake handshake = new ReplicaHandshake();

    private final Machine machine;
    private final ReplyDecoder decoder = new ReplyDecoder(1 << 16);
    private boolean awaitsReply;
    private boolean serving;
    private boolean open = true;

    Session(Link link, Machine machine) {
        this.link = link;
        this.machine = machine;
        link.listen(this);
    }

    static String bulk(String text) {
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    void reply(String encoded) {
        push(encoded);
        awaitsReply = false;
        if (!serving) {
            machine.process.schedule(0, this::serveWaiting);
        }
    }

    void push(String encoded) {
        link.write(Bytes.of(encoded));
        link.flush();
    }

    boolean isOpen() {
        return open;
    }

    void close() {
        open = false;
        link.close();
    }

    @Override
    public void onData(Bytes data) {
        decoder.feed(data);
        serveWaiting();
    }

    @Override
    public void onClosed(String reason) {
        open = false;
    }

    private void serveWaiting() {
        serving = true;
        while (open && !awaitsReply && decoder.next() instanceof Reply.Array command) {
            List<String> words = new ArrayList<>(command.elements().size());
            command.elements().forEach(word -> words.add(((Reply.Bulk) word).text()));
            awaitsReply = true;
            try {
                machine.serve(this, words);
            } catch (RefusedException refused) {
                reply("-" + refused.getMessage() + "\r\n");
            }
        }
        serving = false;
    }
}
