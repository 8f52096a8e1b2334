package io.baton.server.command;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The chapter of the manual that a command is in, and the ACL category that comes with it. */
public enum CommandFamily {
    GENERIC(null),
    STRING(AclCategory.STRING),
    LIST(AclCategory.LIST),
    SET(AclCategory.SET),
    SORTED_SET(AclCategory.SORTEDSET),
    HASH(AclCategory.HASH),
    STREAM(AclCategory.STREAM),
    BITMAP(AclCategory.BITMAP),
    HYPERLOGLOG(AclCategory.HYPERLOGLOG),
    GEO(AclCategory.GEO),
    PUBSUB(null),
    TRANSACTIONS(AclCategory.TRANSACTION),
    CONNECTION(AclCategory.CONNECTION),
    SCRIPTING(AclCategory.SCRIPTING),
    SERVER(null),
    CLUSTER(null),
    SENTINEL(null);

    final @Nullable AclCategory category;

    CommandFamily(@Nullable AclCategory category) {
        this.category = category;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
