package io.baton.server.acl;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.STALE;
import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandTable;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.command.LookupsBeforeExec;
import io.baton.server.config.ConfigException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the subcommands of {@code ACL}, which list, change, test, load and save users. */
final class AclCommands {
    private static final int MAX_PASSWORD_BITS = 4096;

    private final RandomGenerator random;
    private final Supplier<Users> users;
    private final Supplier<Optional<AclFile>> file;
    private final AclLog log;
    private final CommandTable table;
    private final CallRunner runner;
    private final LookupsBeforeExec lookups;

    AclCommands(
            Supplier<Users> users,
            Supplier<Optional<AclFile>> file,
            AclLog log,
            CommandTable table,
            CallRunner runner,
            RandomGenerator random,
            LookupsBeforeExec lookups) {
        this.lookups = lookups;
        this.random = random;
        this.users = users;
        this.file = file;
        this.log = log;
        this.table = table;
        this.runner = runner;
    }

    static String reasonOf(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? requireNonNull(failure.getCause()) : failure;
        return cause instanceof ConfigException refusal ? refusal.reason() : cause.toString();
    }

    List<Command> commands() {
        return List.of(
                Command.named("acl")
                        .summary("Manages users and their rights.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(-2)
                        .container(),
                Command.named("acl|cat")
                        .summary("Lists the categories, or the commands in one.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .syntax("[categoryname]")
                        .arity(-2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::categories),
                Command.named("acl|deluser")
                        .summary("Deletes users and closes their connections.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .syntax("username...")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::deleteUsers),
                Command.named("acl|dryrun")
                        .summary("Says whether a user may run a command, without running it.")
                        .in(CommandFamily.SERVER, "7.0.0")
                        .syntax("username command [arg...]")
                        .arity(-4)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::dryRun),
                Command.named("acl|genpass")
                        .summary("Returns a random password.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .syntax("[bits:int]")
                        .arity(-2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::generatePassword),
                Command.named("acl|getuser")
                        .summary("Describes a user.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .syntax("username")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::getUser),
                Command.named("acl|list")
                        .summary("Returns every user's rules, as an ACL file has them.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::list),
                Command.named("acl|load")
                        .summary("Replaces all users with those of the ACL file.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::load),
                Command.named("acl|log")
                        .summary("Returns or forgets the recent refusals.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .syntax("[operation(count:int|RESET)]")
                        .arity(-2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(log::reply),
                Command.named("acl|save")
                        .summary("Writes all users to the ACL file.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::save),
                Command.named("acl|setuser")
                        .summary("Creates a user or changes it, by all the rules or none.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .syntax("username [rule...]")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::setUser),
                Command.named("acl|users")
                        .summary("Lists the users' names.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT, LOADING, STALE)
                        .runs(this::names),
                Command.named("acl|whoami")
                        .summary("Returns this connection's user.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(2)
                        .flags(NOSCRIPT, LOADING, STALE)
                        .runs(this::whoAmI),
                Command.named("acl|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "6.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply));
    }

    private void categories(Call call) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        if (call.size() == 2) {
            replyWith(
                    call,
                    Stream.of(AclCategory.values()).map(AclCategory::label).toList());
            return;
        }
        AclCategory category = CommandCatalog.category(call.text(2));
        if (category == null) {
            throw CommandException.error("Unknown category '" + CommandException.excerpt(call.argument(2)) + "'");
        }
        replyWith(call, users.get().catalog().namesIn(category));
    }

    private void setUser(Call call) {
        if (!User.isValidName(call.text(2))) {
            throw CommandException.error("Usernames can't contain spaces or null characters");
        }
        try {
            users.get().change(call.text(2), wordsFrom(call, 3));
        } catch (RuleException mistake) {
            String where = mistake.rule().isEmpty() ? "" : "Error in ACL SETUSER modifier '" + mistake.rule() + "': ";
            throw CommandException.error(where + mistake.reason());
        }
        call.reply().ok();
    }

    private void getUser(Call call) {
        User user = users.get().find(call.text(2));
        if (user == null) {
            call.reply().nil();
        } else {
            user.rights.writeTo(call.reply(), RuleForm.forReplies(call));
        }
    }

    private void deleteUsers(Call call) {
        List<String> names = wordsFrom(call, 2);
        if (names.contains(User.DEFAULT)) {
            throw CommandException.error("The 'default' user cannot be removed");
        }
        int deleted = 0;
        for (String name : names) {
            deleted += users.get().delete(name, call.client()) ? 1 : 0;
        }
        call.reply().integer(deleted);
    }

    private void list(Call call) {
        replyWith(
                call,
                users.get().all().stream()
                        .map(user -> user.line(RuleForm.forReplies(call)))
                        .toList());
    }

    private void names(Call call) {
        replyWith(call, users.get().all().stream().map(user -> user.name).toList());
    }

    private void whoAmI(Call call) {
        call.reply().bulk(users.get().of(call.client()).name);
    }

    private void dryRun(Call call) {
        User user = users.get().find(call.text(2));
        if (user == null) {
            throw CommandException.error("User '" + CommandException.excerpt(call.argument(2)) + "' not found");
        }
        Request request = Request.of(call.request().words().subList(3, call.size()));
        CommandTable.Row row = table.find(request);
        if (row == null) {
            throw CommandException.error("Command '" + CommandException.excerpt(call.argument(3)) + "' not found");
        }
        if (!row.command().acceptsWordCount(request.size())) {
            throw CommandException.wrongArity(row.command().name());
        }
        Denial denial = user.rights.check(row.command(), request);
        if (denial == null) {
            call.reply().ok();
            return;
        }
        String verb = denial.reason() == Denial.Reason.COMMAND ? "run" : "access";
        call.reply()
                .bulk((call.compatibility().is74() ? "User " + user.name : "This user") + " has no permissions to "
                        + verb + " the '" + denial.object(row.command(), request) + "' "
                        + denial.reason().label());
    }

    private void generatePassword(Call call) {
        if (call.size() > 3) {
            throw CommandException.badSubcommand(call);
        }
        long bits = call.size() == 3 ? call.integer(2) : 256;
        if (bits <= 0 || bits > MAX_PASSWORD_BITS) {
            throw CommandException.error("ACL GENPASS argument must be the number of bits for the output password,"
                    + " a positive number up to " + MAX_PASSWORD_BITS);
        }
        byte[] bytes = new byte[(int) (bits + 7) / 8];
        random.nextBytes(bytes);
        call.reply().bulk(HexFormat.of().formatHex(bytes).substring(0, (int) (bits + 3) / 4));
    }

    private void load(Call call) {
        Client client = call.client();
        Consumer<Map<String, UserRights>> adopt = defined -> users.get().replaceAll(defined, client);
        useFile(call, acl -> acl.read().thenAccept(adopt), acl -> adopt.accept(acl.readNow(lookups.answersFor(call))));
    }

    private void save(Call call) {
        useFile(call, AclFile::write, AclFile::writeNow);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to the client.
    private void useFile(Call call, Function<AclFile, CompletableFuture<?>> onWorker, Consumer<AclFile> atOnce) {
        AclFile acl = file.get()
                .orElseThrow(() -> CommandException.error("This Redis instance is not configured to use an ACL file."
                        + " You may want to specify users via the ACL SETUSER command and then issue a CONFIG REWRITE"
                        + " (assuming you have a Redis configuration file set) in order to store users in the Redis"
                        + " configuration."));
        if (call.mayBlock()) {
            Consumer<Command.Handler> rest = runner.finishLater(call);
            onWorker.apply(acl).whenComplete((done, failure) -> rest.accept(resumed -> conclude(resumed, failure)));
        } else if (acl.isBusy()) {
            throw CommandException.error("The ACL file is being read or written. Try again.");
        } else {
            try {
                atOnce.accept(acl);
            } catch (ConfigException failure) {
                throw CommandException.error(failure.reason());
            }
            call.reply().ok();
        }
    }

    private static void conclude(Call call, @Nullable Throwable failure) {
        if (failure != null) {
            throw CommandException.error(reasonOf(failure));
        }
        call.reply().ok();
    }

    private static List<String> wordsFrom(Call call, int first) {
        return call.request().words().stream().skip(first).map(Bytes::toString).toList();
    }

    private static void replyWith(Call call, Collection<String> texts) {
        call.reply().array(texts.size());
        texts.forEach(call.reply()::bulk);
    }
}
