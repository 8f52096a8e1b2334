package io.baton.server.pubsub;

import io.baton.protocol.Bytes;
import io.baton.server.command.EventClass;
import io.baton.server.command.KeyEvents;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import io.baton.server.config.Syntax;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.store.keyspace.Database;
import io.baton.store.keyspace.Encoding;
import io.baton.store.keyspace.Entry;
import io.baton.store.keyspace.KeyObserver;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Publishes keyspace events, as far as {@code notify-keyspace-events} asks for them. */
public final class Notifications implements Feature, KeyEvents.Listener, KeyObserver {
    private static final String ALL_CLASSES = "g$lshzxetd";
    private static final Pattern FIELD_CHANNELS = Pattern.compile("[STIV]");

    public static final Option<String> EVENTS = Option.of(
                    "notify-keyspace-events",
                    "",
                    Syntax.word(
                            Notifications::normalize,
                            letters -> letters.replaceFirst(Pattern.quote(ALL_CLASSES) + "n?", "A")))
            .summary("Which keyspace events are published, as Redis's letters.");

    private final PubSub pubSub;
    private final Setting<String> letters;

    public Notifications(PubSub pubSub, Config config) {
        this.pubSub = pubSub;
        this.letters = config.setting(EVENTS);
    }

    @Override
    public void install(Extensions node) {
        node.onKeyEvent(this);
        node.observeKeys(this);
    }

    @Override
    public void onKeyEvent(EventClass eventClass, String event, int database, Bytes key) {
        if (!wants(eventClass)) {
            return;
        }
        if (letters.get().contains("K")) {
            pubSub.publish(Bytes.of("__keyspace@" + database + "__:" + key), Bytes.of(event));
        }
        if (letters.get().contains("E")) {
            pubSub.publish(Bytes.of("__keyevent@" + database + "__:" + event), key);
        }
    }

    @Override
    public void onFieldEvent(String event, int database, Bytes key, Supplier<List<Bytes>> fields) {
        onKeyEvent(EventClass.HASH, event, database, key);
        if (wants(EventClass.HASH) && FIELD_CHANNELS.matcher(letters.get()).find()) {
            publishFields(event, "@" + database + "__:", key, fields.get());
        }
    }

    @Override
    public void onFieldsExpired(Entry entry, List<Bytes> fields, boolean wereLast) {
        if (!fields.isEmpty()) {
            onFieldEvent("hexpired", entry.database().number(), entry.key(), () -> fields);
        }
        if (wereLast) {
            publish(EventClass.GENERIC, "del", entry);
        }
    }

    @Override
    public void onOverwritten(Entry entry, Encoding next) {
        publish(EventClass.OVERWRITTEN, "overwritten", entry);
        if (wants(EventClass.TYPE_CHANGED) && !entry.type().encodings().contains(next)) {
            publish(EventClass.TYPE_CHANGED, "type_changed", entry);
        }
    }

    @Override
    public void onCreated(Entry entry) {
        publish(EventClass.NEW, "new", entry);
    }

    @Override
    public void onExpired(Entry entry) {
        publish(EventClass.EXPIRED, "expired", entry);
    }

    @Override
    public void onMiss(Database database, Bytes key) {
        onKeyEvent(EventClass.MISS, "keymiss", database.number(), key);
    }

    private void publishFields(String event, String at, Bytes key, List<Bytes> fields) {
        String listed =
                fields.stream().map(field -> field.length() + ":" + field).collect(Collectors.joining(","));
        if (letters.get().contains("S")) {
            pubSub.publish(Bytes.of("__subkeyspace" + at + key), Bytes.of(event + "|" + listed));
        }
        if (letters.get().contains("T")) {
            pubSub.publish(Bytes.of("__subkeyevent" + at + event), Bytes.of(key.length() + ":" + key + "|" + listed));
        }
        // A line break in the key would make the channel's name ambiguous.
        if (letters.get().contains("I") && !key.toString().contains("\n")) {
            fields.forEach(
                    field -> pubSub.publish(Bytes.of("__subkeyspaceitem" + at + key + "\n" + field), Bytes.of(event)));
        }
        if (letters.get().contains("V")) {
            pubSub.publish(Bytes.of("__subkeyspaceevent" + at + event + "|" + key), Bytes.of(listed));
        }
    }

    private void publish(EventClass eventClass, String event, Entry entry) {
        if (wants(eventClass)) {
            onKeyEvent(eventClass, event, entry.database().number(), entry.key());
        }
    }

    private boolean wants(EventClass eventClass) {
        return !letters.get().isEmpty() && letters.get().indexOf(eventClass.letter()) >= 0 && pubSub.hasListeners();
    }

    /** Each letter once, in the order in which they are shown. */
    private static String normalize(String given) {
        String known = ALL_CLASSES + "nocaKEmSTIV";
        String spelledOut = given.replace("A", ALL_CLASSES);
        if (!spelledOut.chars().allMatch(letter -> known.indexOf(letter) >= 0)) {
            throw new ConfigException("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
        }
        return known.chars()
                .filter(letter -> spelledOut.indexOf(letter) >= 0)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    }
}
