package io.baton.platform.vertx;

import io.baton.platform.Cancellable;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Looks up host names with the system's resolver, off the loop. */
final class NameResolver {
    private final VertxLoop loop;
    private final Map<String, List<Consumer<List<String>>>> lookups = new HashMap<>();

    NameResolver(VertxLoop loop) {
        this.loop = loop;
    }

    Cancellable resolve(String host, Consumer<List<String>> answer) {
        if (NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host)) {
            return loop.schedule(0, () -> answer.accept(List.of(host)));
        }
        // One lookup per name at a time: a slow name server must not pile up workers.
        List<Consumer<List<String>>> waiting = lookups.computeIfAbsent(host, this::startLookup);
        waiting.add(answer);
        return () -> waiting.remove(answer);
    }

    private List<Consumer<List<String>>> startLookup(String host) {
        List<Consumer<List<String>>> waiting = new ArrayList<>();
        Consumer<List<String>> finish = addresses -> {
            lookups.remove(host);
            while (!waiting.isEmpty()) {
                waiting.remove(0).accept(addresses);
            }
        };
        loop.inContext(
                () -> loop.lookUp(() -> lookUp(host)).onComplete(finish::accept, failure -> finish.accept(List.of())));
        return waiting;
    }

    /** The host's IP addresses, spelled as links report them. Blocks, unless the host is an address already. */
    static List<String> lookUp(String host) throws UnknownHostException {
        return Arrays.stream(InetAddress.getAllByName(host))
                .map(NetUtil::toAddressString)
                .toList();
    }
}
