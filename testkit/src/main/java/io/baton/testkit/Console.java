package io.baton.testkit;

import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ErrorCode;
import io.baton.protocol.resp.Reply;
import io.baton.protocol.resp.ReplyDecoder;
import io.baton.protocol.resp.Requests;
import io.baton.server.config.ConfigText;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Asks a node one command at a time, as any client would. No answer, or an error, is a {@link NotYet}. */
record Console(Address address, String password) {
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_REPLY_BYTES = 1 << 20;

    Reply ask(String... words) {
        try (var socket = new Socket(Proxy.NO_PROXY)) {
            socket.connect(
                    new InetSocketAddress(InetAddress.getAllByName(address.host())[0], address.port()), TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            if (!password.isEmpty()) {
                exchange(socket, "AUTH", password);
            }
            return exchange(socket, words);
        } catch (IOException failure) {
            throw new NotYet(address + " does not answer: " + failure);
        }
    }

    List<String> texts(String... words) {
        return elements(ask(words)).map(Console::text).toList();
    }

    Map<String, String> fields(String... words) {
        return pairs(ask(words));
    }

    List<Map<String, String>> records(String... words) {
        return elements(ask(words)).map(Console::pairs).toList();
    }

    Map<String, String> info() {
        Map<String, String> fields = new HashMap<>();
        text(ask("INFO", "replication", "sentinel"))
                .lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> fields.put(parts[0], parts[1]));
        return fields;
    }

    private Reply exchange(Socket socket, String... words) throws IOException {
        Bytes request =
                Requests.encode(Stream.of(words).map(ConfigText::fromUnicode).toList());
        socket.getOutputStream().write(request.array(), request.offset(), request.length());
        var decoder = new ReplyDecoder(MAX_REPLY_BYTES);
        byte[] buffer = new byte[8192];
        Reply reply = null;
        while (reply == null) {
            int count = socket.getInputStream().read(buffer);
            if (count < 0) {
                throw new EOFException();
            }
            decoder.feed(Bytes.wrap(buffer, 0, count));
            reply = decoder.next();
        }
        if (reply instanceof Reply.Failure refusal) {
            String problem = address + " answers " + words[0] + " with " + refusal.text();
            throw refusal.code() == ErrorCode.NOAUTH
                    ? new IllegalStateException(problem + " Set the password with the builder's password method.")
                    : new NotYet(problem);
        }
        return reply;
    }

    private static Map<String, String> pairs(Reply reply) {
        List<String> words = elements(reply).map(Console::text).toList();
        Map<String, String> pairs = new HashMap<>();
        for (int i = 0; i + 1 < words.size(); i += 2) {
            pairs.put(words.get(i), words.get(i + 1));
        }
        return pairs;
    }

    private static Stream<Reply> elements(Reply reply) {
        return reply instanceof Reply.Array array ? array.elements().stream() : Stream.empty();
    }

    private static String text(Reply reply) {
        return reply instanceof Reply.Bulk bulk ? bulk.text() : "";
    }
}
