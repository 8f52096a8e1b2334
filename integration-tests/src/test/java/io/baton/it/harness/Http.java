package io.baton.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.json.JsonObject;
import io.vertx.core.json.pointer.JsonPointer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.net.SocketFactory;

/** An HTTP client that, unlike the JDK's, sends any header, and from any loopback address. */
public final class Http {
    private static final int TIMEOUT_MILLIS = 60_000;

    /** The head holds the status line and the headers. */
    public record Response(int status, String head, String body) {
        /** The part of a JSON body at a pointer such as /groups/0/name, as text. */
        public String at(String pointer) {
            return String.valueOf(JsonPointer.from(pointer).queryJson(new JsonObject(body)));
        }
    }

    private final Map<String, String> headers = new LinkedHashMap<>();
    private final int port;
    private String host = Node.HOST;
    private String source = Node.HOST;
    private SocketFactory sockets = SocketFactory.getDefault();

    public Http(int port) {
        this.port = port;
        header("Host", Node.HOST + ":" + port).header("Connection", "close");
    }

    public static Http to(Node node) {
        return new Http(node.httpPort());
    }

    public Http header(String name, String value) {
        headers.put(name, value);
        return this;
    }

    public Http as(String user, String password) {
        return header(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8)));
    }

    public Http between(String sourceAddress, String nodeAddress) {
        source = sourceAddress;
        host = nodeAddress;
        return this;
    }

    public Http over(SocketFactory factory) {
        sockets = factory;
        return this;
    }

    public int status(String path) {
        return get(path).status();
    }

    public Response get(String path) {
        return send("GET", path, "");
    }

    public Response postJson(String path, String body) {
        return header("Content-Type", "application/json").send("POST", path, body);
    }

    public Response send(String method, String path, String body) {
        var request = new StringBuilder(method + " " + path + " HTTP/1.1\r\n");
        headers.forEach((name, value) -> request.append(name + ": " + value + "\r\n"));
        return exchange(request + "Content-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n" + body);
    }

    /** Sends the text as it is, and reads until the node closes the connection. */
    public Response exchange(String request) {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(request.getBytes(UTF_8));
            String[] parts = new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
            if (!parts[0].startsWith("HTTP/")) {
                throw new IOException("No HTTP response came");
            }
            return new Response(Integer.parseInt(parts[0].split(" ", 3)[1]), parts[0], parts[1]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Socket connect() throws IOException {
        Socket socket = sockets.createSocket();
        try {
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.bind(new InetSocketAddress(source, 0));
            socket.connect(new InetSocketAddress(host, port));
            return socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }
}
