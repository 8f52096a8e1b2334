package io.baton.simulation;

/** What must hold in every story. */
enum Rule {
    /** A write that a surviving server held is gone only if an election or an operator decided so. */
    LOSS_TAKES_A_DECISION,
    /** Such a write is then in a rollback file, unless that server's disk was full or no sentinel had found it. */
    LOSS_IS_IN_A_ROLLBACK_FILE,
    /** A master of another group, which has inherited an address, keeps its own data. */
    STRANGERS_ARE_LEFT_ALONE,
    /** A planned handover loses no acknowledged write. */
    HANDOVER_LOSES_NOTHING,
    /** A replica with priority 0 does not become the master. */
    BACKUP_IS_NEVER_PROMOTED,
    /** A server's configuration file has the role that the server reports. */
    FILES_AGREE_WITH_ROLES,

    /** A connection on which a watched master took a write is closed when that master is demoted. */
    DEMOTION_DISCONNECTS_CLIENTS,
    /** Once the faults stop, there is one master, all follow it or say why not, and writes flow within a bound. */
    GROUP_RECOVERS,
    /** A replica that is in sync has its master's writes, in the same order, and no half of a transaction. */
    REPLICAS_MATCH_THEIR_MASTER,
    /** If {@code SENTINEL DOCTOR} finds no problem, a replica that is in sync replaces a master that is killed. */
    DOCTOR_IS_RIGHT,
    /** In durable mode, a write that any master acknowledged or showed keeps its place on every later master. */
    DURABLE_WRITES_STAY,
    /**
     * In durable mode, a write comes after all that any client had been told when it was sent. So does a write that
     * changes nothing, and under {@code sync-reads} a read on a master.
     */
    HISTORY_IS_LINEARIZABLE,
    /** A write whose error says that it was not applied is in no server's data. */
    REFUSED_WRITES_NEVER_RUN,
    /** No member of a durable group copies the master of another group. */
    MEMBERS_FOLLOW_NO_STRANGER,
    /** No two servers that follow one master take themselves for the same member. */
    A_MEMBER_IS_ONE_SERVER,
    /** A sentinel votes once in an epoch. */
    ONE_VOTE_PER_EPOCH,
    /** An epoch has one leader, whom a majority chose, and one master. */
    ONE_LEADER_PER_EPOCH,
    /** A sentinel has synced a vote or a new master to its disk before it tells anyone, and no stored epoch goes back. */
    EPOCHS_ARE_STORED,
    /** After a jump of its clock, a sentinel judges and changes nothing until its TILT is over. */
    TILT_NEVER_ACTS,
    /** No exception escapes from a node. */
    NODES_DO_NOT_THROW
}
