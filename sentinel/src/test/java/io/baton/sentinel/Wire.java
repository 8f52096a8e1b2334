package io.baton.sentinel;

import io.baton.platform.Link;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The serving end of a simulated connection. */
final class Wire implements Link.Listener {
    private final Link link;
    private final BiConsumer<Wire, List<String>> handler;
    private final ReplyDecoder decoder = new ReplyDecoder(1 << 20);
    private final ArrayDeque<List<String>> backlog = new ArrayDeque<>();
    private final ArrayDeque<StringBuilder> replies = new ArrayDeque<>();
    private boolean held;
    private boolean open = true;
    boolean subscribed;
    boolean authenticated;

    Wire(Link link, BiConsumer<Wire, List<String>> handler) {
        this.link = link;
        this.handler = handler;
        link.listen(this);
    }

    static String bulk(String text) {
        return "$" + text.length() + "\r\n" + text + "\r\n";
    }

    void send(String encoded) {
        reserveReply().accept(encoded);
    }

    /** Takes a place among the replies. Later ones wait until this one is given. */
    Consumer<String> reserveReply() {
        var place = new StringBuilder();
        replies.add(place);
        return encoded -> {
            place.append(encoded);
            while (!replies.isEmpty() && !replies.peek().isEmpty()) {
                link.write(Bytes.of(replies.remove().toString()));
            }
            link.flush();
        };
    }

    /** Later commands wait, as behind a blocked one. */
    void hold() {
        held = true;
    }

    void release() {
        held = false;
        while (!held && open && !backlog.isEmpty()) {
            handler.accept(this, backlog.remove());
        }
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
        while (decoder.next() instanceof Reply.Array command) {
            List<String> words = new ArrayList<>();
            command.elements().forEach(word -> words.add(((Reply.Bulk) word).text()));
            backlog.add(words);
        }
        if (!held) {
            release();
        }
    }

    @Override
    public void onClosed(String reason) {
        open = false;
    }
}
