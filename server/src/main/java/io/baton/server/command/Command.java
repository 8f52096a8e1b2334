package io.baton.server.command;

import io.baton.protocol.resp.Request;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The one declaration of a command. Dispatch, {@code COMMAND}, ACL and the manual derive from it. A subcommand is named
 * {@code container|name}.
 */
public final class Command {
    /** Runs a command: writes one reply, or throws {@link CommandException} before writing any. */
    public interface Handler {
        void run(Call call);
    }

    /**
     * What is for people to read. The syntax is in the notation of {@link Parameter}; {@code replacedBy} and {@code
     * deprecatedSince} are empty for a command in good standing.
     */
    public record Docs(
            String summary,
            CommandFamily group,
            String since,
            String syntax,
            String deprecatedSince,
            String replacedBy,
            boolean internal) {}

    private final String name;
    private final Docs docs;
    private final int arity;
    private final int flags;
    private final Set<AclCategory> categories;
    private final List<KeySpec> keySpecs;
    private final List<String> tips;
    private final @Nullable Function<Request, List<KeySpec.Use>> keyFinder;
    private final @Nullable Handler handler;

    private Command(Builder builder, @Nullable Handler handler) {
        this.handler = handler;
        name = builder.name;
        docs = new Docs(
                builder.summary,
                builder.group,
                builder.since,
                builder.syntax,
                builder.deprecatedSince,
                builder.replacedBy,
                builder.internal);
        arity = builder.arity;
        keySpecs = List.copyOf(builder.keySpecs);
        tips = builder.tips;
        keyFinder = builder.keyFinder;
        flags = builder.flags | (keySpecs.stream().allMatch(Command::isFixed) ? 0 : CommandFlag.MOVABLEKEYS.bit());
        categories = Collections.unmodifiableSet(withImpliedCategories(builder.categories));
    }

    public static Builder named(String name) {
        return new Builder(name);
    }

    public String name() {
        return name;
    }

    public Docs docs() {
        return docs;
    }

    /** The number of words, the name included; if negative, the least number. */
    public int arity() {
        return arity;
    }

    public boolean acceptsWordCount(int words) {
        return arity < 0 ? words >= -arity : words == arity;
    }

    public boolean has(CommandFlag flag) {
        return (flags & flag.bit()) != 0;
    }

    public List<CommandFlag> listedFlags() {
        return Arrays.stream(CommandFlag.values())
                .filter(flag -> has(flag) && flag.isListed())
                .toList();
    }

    public Set<AclCategory> categories() {
        return categories;
    }

    public List<KeySpec> keySpecs() {
        return keySpecs;
    }

    public List<String> tips() {
        return tips;
    }

    /** The request's keys and shard channels, or null if it is malformed. */
    public @Nullable List<KeySpec.Use> keysOf(Request request) {
        if (keyFinder != null) {
            return keyFinder.apply(request);
        }
        List<KeySpec.Use> uses = new ArrayList<>();
        return keySpecs.stream().allMatch(spec -> spec.collect(request, uses)) ? uses : null;
    }

    /** The {@linkplain CommandFlag#bit bits} of its flags. */
    public int flags() {
        return flags;
    }

    /** Null for a container that does nothing by itself. */
    @Nullable
    Handler handler() {
        return handler;
    }

    private static boolean isFixed(KeySpec spec) {
        return spec.start() instanceof KeySpec.Index && spec.extent() instanceof KeySpec.Range;
    }

    private Set<AclCategory> withImpliedCategories(Set<AclCategory> declared) {
        Set<AclCategory> all = EnumSet.of(has(CommandFlag.FAST) ? AclCategory.FAST : AclCategory.SLOW);
        all.addAll(declared);
        Map.of(
                        CommandFlag.WRITE, List.of(AclCategory.WRITE),
                        CommandFlag.READONLY,
                                docs.group() == CommandFamily.SCRIPTING
                                        ? List.<AclCategory>of()
                                        : List.of(AclCategory.READ),
                        CommandFlag.ADMIN, List.of(AclCategory.ADMIN, AclCategory.DANGEROUS),
                        CommandFlag.PUBSUB, List.of(AclCategory.PUBSUB),
                        CommandFlag.BLOCKING, List.of(AclCategory.BLOCKING))
                .forEach((flag, implied) -> all.addAll(has(flag) ? implied : List.of()));
        if (docs.group().category != null && handler != null) {
            all.add(docs.group().category);
        }
        return all;
    }

    /** Collects a declaration, which {@link #runs} or {@link #container} ends. */
    public static final class Builder {
        private final String name;
        private final Set<AclCategory> categories = EnumSet.noneOf(AclCategory.class);
        private final List<KeySpec> keySpecs = new ArrayList<>();
        private String summary = "";
        private CommandFamily group = CommandFamily.SERVER;
        private String since = "";
        private String syntax = "";
        private String deprecatedSince = "";
        private String replacedBy = "";
        private boolean internal;
        private int arity = -1;
        private int flags;
        private List<String> tips = List.of();
        private @Nullable Function<Request, List<KeySpec.Use>> keyFinder;

        private Builder(String name) {
            this.name = name;
        }

        public Builder summary(String text) {
            summary = text;
            return this;
        }

        /** The command's group, and the version of Redis that introduced it. */
        public Builder in(CommandFamily chapter, String sinceVersion) {
            group = chapter;
            since = sinceVersion;
            return this;
        }

        public Builder deprecated(String sinceVersion, String replacement) {
            deprecatedSince = sinceVersion;
            replacedBy = replacement;
            return this;
        }

        /** Meant for other nodes, not for users. */
        public Builder internal() {
            internal = true;
            return this;
        }

        /** The arguments, in the notation of {@link Parameter}. */
        public Builder syntax(String notation) {
            syntax = notation;
            return this;
        }

        public Builder arity(int words) {
            arity = words;
            return this;
        }

        public Builder flags(CommandFlag... all) {
            for (CommandFlag flag : all) {
                flags |= flag.bit();
            }
            return this;
        }

        /** Those that the flags and the group do not imply. */
        public Builder categories(AclCategory... further) {
            categories.addAll(List.of(further));
            return this;
        }

        public Builder key(int index, KeyFlag... uses) {
            return keys(KeySpec.at(index, uses));
        }

        public Builder keys(KeySpec spec) {
            keySpecs.add(spec);
            return this;
        }

        /** For a command whose keys, or what it does with them, the specifications cannot tell exactly. */
        public Builder keysFoundBy(Function<Request, List<KeySpec.Use>> finder) {
            keyFinder = finder;
            return this;
        }

        public Builder tips(String... all) {
            tips = List.of(all);
            return this;
        }

        public Command runs(Handler handler) {
            return new Command(this, handler);
        }

        public Command container() {
            return new Command(this, null);
        }
    }
}
