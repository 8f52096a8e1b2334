package io.baton.server.command;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The chapter of the manual that a command is in, and the ACL category that comes with it. */
public enum CommandFamily {
    GENERIC(null),
    STRING(Category.STRING),
    LIST(Category.LIST),
    SET(Category.SET),
    SORTED_SET(Category.SORTEDSET),
    HASH(Category.HASH),
    STREAM(Category.STREAM),
    BITMAP(Category.BITMAP),
    HYPERLOGLOG(Category.HYPERLOGLOG),
    GEO(Category.GEO),
    PUBSUB(null),
    TRANSACTIONS(Category.TRANSACTION),
    CONNECTION(Category.CONNECTION),
    SCRIPTING(Category.SCRIPTING),
    SERVER(null),
    CLUSTER(null),
    SENTINEL(null);

    final @Nullable Category category;

    CommandFamily(@Nullable Category category) {
        this.category = category;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
