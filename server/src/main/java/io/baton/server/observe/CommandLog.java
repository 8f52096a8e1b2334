package io.baton.server.observe;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.command.Call;
import io.baton.server.command.CommandFlag;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.config.Setting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** Keeps the latest commands of which some measure, such as their time or size, reached a threshold. */
final class CommandLog {
    static final Option<Long> MAX_WORDS = Option.integer("slowlog-entry-max-argc", 32, 2, Integer.MAX_VALUE)
            .newer()
            .summary("How many words of a command these logs keep.");
    static final Option<Long> MAX_WORD_BYTES = Option.integer("slowlog-entry-max-string-len", 128, 1, Long.MAX_VALUE)
            .newer()
            .summary("How many bytes of each word they keep.");

    private record Item(long id, long atSeconds, long measure, List<String> words, String address, String name) {}

    private final Config config;
    private final Setting<Long> threshold;
    private final Option<Long> maxLength;
    private final ArrayDeque<Item> items = new ArrayDeque<>();
    private long nextId;

    /** A threshold of -1 switches it off. */
    CommandLog(Config config, Option<Long> threshold, Option<Long> maxLength) {
        this.config = config;
        this.threshold = config.setting(threshold);
        this.maxLength = maxLength;
        config.onChange(maxLength, this::trim);
    }

    void offer(Call call, long measure) {
        long least = threshold.get();
        if (measure >= least && least >= 0 && !call.has(CommandFlag.SKIP_SLOWLOG)) {
            add(call, measure);
        }
    }

    /** Replies with so many of the latest, or with all for -1. */
    void replyWithLatest(Call call, long wanted) {
        long count = wanted < 0 ? items.size() : Math.min(wanted, items.size());
        RespWriter reply = call.reply().array(count);
        items.stream().limit(count).forEach(item -> {
            reply.array(6)
                    .integer(item.id())
                    .integer(item.atSeconds())
                    .integer(item.measure())
                    .array(item.words().size());
            item.words().forEach(reply::bulk);
            reply.bulk(item.address()).bulk(item.name());
        });
    }

    void replyWithLength(Call call) {
        call.reply().integer(items.size());
    }

    void reset(Call call) {
        items.clear();
        call.reply().ok();
    }

    private void add(Call call, long measure) {
        List<Bytes> words = Redaction.wordsOf(call, config);
        int maxWords = config.get(MAX_WORDS).intValue();
        int shown = words.size() > maxWords ? maxWords - 1 : words.size();
        List<String> kept = new ArrayList<>(
                words.subList(0, shown).stream().map(this::shorten).toList());
        if (shown < words.size()) {
            kept.add("... (" + (words.size() - shown) + " more arguments)");
        }
        Client client = call.client();
        items.addFirst(new Item(
                nextId++, call.nowMillis() / 1000, measure, kept, client.describeRemote(), client.profile().name));
        trim();
    }

    private void trim() {
        while (items.size() > config.get(maxLength)) {
            items.removeLast();
        }
    }

    private String shorten(Bytes word) {
        long excess = word.length() - config.get(MAX_WORD_BYTES);
        return excess <= 0
                ? word.toString()
                : word.slice(0, word.length() - (int) excess) + "... (" + excess + " more bytes)";
    }
}
