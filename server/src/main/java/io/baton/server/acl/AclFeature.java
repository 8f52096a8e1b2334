package io.baton.server.acl;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Platform;
import io.baton.protocol.Bytes;
import io.baton.server.client.Clients;
import io.baton.server.command.CallRunner;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Gate;
import io.baton.server.command.LookupsBeforeExec;
import io.baton.server.command.Permissions;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.node.Phase;
import io.baton.server.pubsub.PubSub;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Users and their rights: {@code AUTH}, {@code ACL}, the files that define users, and {@code rename-command}. */
public final class AclFeature implements Feature {
    private final Config config;
    private final Platform platform;
    private final CommandTable table;
    private final CallRunner runner;
    private final Clients clients;
    private final PubSub pubSub;
    private final LookupsBeforeExec lookups;
    private final AclLog log;
    private final Authentication authentication;
    private final PermissionCheck permissionCheck;
    // Rules name commands, so there are no users until the table is complete.
    private @Nullable Users users;
    private @Nullable AclFile file;
    private Consumer<List<List<String>>> onNewUserLines = lines -> {};

    public AclFeature(
            Config config,
            Platform platform,
            CommandTable table,
            CallRunner runner,
            Clients clients,
            PubSub pubSub,
            LookupsBeforeExec lookups) {
        this.lookups = lookups;
        this.config = config;
        this.platform = platform;
        this.table = table;
        this.runner = runner;
        this.clients = clients;
        this.pubSub = pubSub;
        log = new AclLog(platform.loop(), config);
        authentication = new Authentication(this::users, log);
        permissionCheck = new PermissionCheck(this::users, log);
    }

    @Override
    public void install(Extensions node) {
        node.addInfo(Info.Section.STATS, log::addTo);
        node.onResetStatistics(log::resetStatistics);
        node.addCommands(authentication.commands());
        node.addCommands(new AclCommands(
                        this::users, () -> Optional.ofNullable(file), log, table, runner, platform.random(), lookups)
                .commands());
        lookups.addForecast("acl|load", (client, calls) -> file == null ? List.of() : List.of(file.reading()));
        node.addGate(Gate.Stage.AUTHENTICATION, authentication);
        node.addGate(Gate.Stage.PERMISSION, permissionCheck);
        node.awaitAt(Phase.CONFIGURE, this::readUsers);
    }

    public Permissions permissions() {
        return permissionCheck;
    }

    public Authentication authentication() {
        return authentication;
    }

    public WebUsers webUsers() {
        return new WebUsers(this::users, authentication, table, log);
    }

    /** After each change, the listener gets the {@code user} lines that the configuration file should have. */
    public void onNewUserLines(Consumer<List<List<String>>> listener) {
        onNewUserLines = listener;
    }

    private CompletableFuture<Void> readUsers() {
        var started = new Users(config, new CommandCatalog(table), clients, pubSub);
        users = started;
        renameCommands();

        if (!config.get(AclOptions.FILE).isEmpty()) {
            return loadFile(started);
        }
        var lines = new UserLines(config, started);
        lines.read();
        lines.update();
        started.onChange(() -> onNewUserLines.accept(lines.update()));
        return CompletableFuture.completedFuture(null);
    }

    private CompletableFuture<Void> loadFile(Users into) {
        if (!config.get(AclOptions.USERS).isEmpty()) {
            throw config.errorAt(
                    AclOptions.USERS,
                    "Configuring Redis with users defined in redis.conf and at the same setting an ACL file path is"
                            + " invalid. Keep either the user lines or the aclfile.");
        }
        file = new AclFile(config.path(config.get(AclOptions.FILE)), into, platform.loop(), platform.disk());
        return file.read()
                .exceptionally(failure -> {
                    throw new ConfigException(
                            "Aborting Redis startup because of ACL errors: " + AclCommands.reasonOf(failure), failure);
                })
                .thenAccept(defined -> into.replaceAll(defined, null));
    }

    private void renameCommands() {

        List<List<String>> renames = config.get(AclOptions.RENAMES);
        for (int i = 0; i < renames.size(); i++) {
            List<String> names = renames.get(i);
            if (names.size() != 2) {
                throw config.errorAt(AclOptions.RENAMES, i, "wrong number of arguments");
            }
            if (table.find(Bytes.of(names.get(0))) == null) {
                throw config.errorAt(AclOptions.RENAMES, i, "No such command in rename-command");
            }
            if (table.find(Bytes.of(names.get(1))) != null && !names.get(1).equalsIgnoreCase(names.get(0))) {
                throw config.errorAt(AclOptions.RENAMES, i, "Target command name already exists");
            }
            table.rename(names.get(0), names.get(1));
        }
    }

    private Users users() {
        return requireNonNull(users);
    }
}
