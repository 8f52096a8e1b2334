package io.baton.store.type;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.protocol.Bytes;
import io.baton.store.keyspace.ExpiryPolicy;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.EncodingLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A keyspace for one test, after which deleting the key must give all its memory back. */
public final class Store implements AfterEachCallback {
    public static final Bytes KEY = Bytes.of("key");

    public final Keyspace keyspace = new Keyspace(1, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS));
    public final Values values = new Values().in(keyspace.database(0));

    private final long emptyBytes = keyspace.usedBytes();

    public Store() {
        keyspace.begin(0, ExpiryPolicy.DELETE);
    }

    /** One of so many words: mostly short, some binary, and a few longer than a tree's leaf. */
    static String word(Random random, int variety) {
        int number = random.nextInt(variety);
        return number % 97 == 96 ? number + "x".repeat(1500) : number % 7 == 6 ? "\0\377" + number : "w" + number;
    }

    static List<String> elements(CollectionValue collection) {
        List<String> elements = new ArrayList<>();
        for (boolean more = collection.seek(0); more; more = collection.next()) {
            elements.add(collection.element().toString());
        }
        return elements;
    }

    @Override
    public void afterEach(ExtensionContext context) {
        keyspace.database(0).delete(KEY);
        keyspace.end();
        keyspace.reclaimer().reclaimAll();
        long left = keyspace.usedBytes();
        keyspace.close();
        assertThat(left).as("bytes in use once everything is deleted").isEqualTo(emptyBytes);
    }
}
