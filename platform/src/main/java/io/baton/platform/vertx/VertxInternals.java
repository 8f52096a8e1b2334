package io.baton.platform.vertx;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.impl.HttpServerConnection;
import io.vertx.core.impl.transports.EpollTransport;
import io.vertx.core.impl.transports.NioTransport;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxBootstrap;
import io.vertx.core.internal.VertxInternal;
import java.util.List;

/** Every use of Vert.x beyond its public API, each with its reason. Check this file when Vert.x is upgraded. */
final class VertxInternals {
    private VertxInternals() {}

    /**
     * The public builder searches every jar for services and for transports that Baton lacks, which slows the start.
     * It would also let a host program's services into this instance.
     */
    static Vertx start(VertxOptions options) {
        var epoll = new EpollTransport();
        return VertxBootstrap.create()
                .options(options)
                .transport(epoll.isAvailable() ? epoll : NioTransport.INSTANCE)
                .serviceProviders(List.of())
                .verticleFactories(List.of())
                .init()
                .vertx();
    }

    /** The public API gives a calling thread the same context every time, and I/O threads need one each. */
    static Context newContext(Vertx vertx) {
        return ((VertxInternal) vertx).createEventLoopContext();
    }

    /** Links are Netty channels, which register with a Netty loop. The public API does not show that loop. */
    static EventLoop threadOf(Context context) {
        return ((ContextInternal) context).nettyEventLoop();
    }

    /** Runs the task now and reports its failure to the context. The public API can only queue it for a later turn. */
    static void runNow(Context context, Runnable task) {
        ((ContextInternal) context).dispatch(task);
    }

    /** The public API can neither put the node's own TLS on a connection, nor close one whose peer does not read. */
    static Channel channelOf(HttpConnection connection) {
        return ((HttpServerConnection) connection).channelHandlerContext().channel();
    }
}
