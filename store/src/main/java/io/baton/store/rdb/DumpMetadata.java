package io.baton.store.rdb;

/**
 * What a dump says about itself.
 *
 * @param replicationId the history that the data belongs to, or empty if that is not known
 * @param offset the data's place in that history
 * @param streamDatabase the database that the history has selected there
 * @param history Baton's fuller record of that history, or empty
 */
public record DumpMetadata(String replicationId, long offset, int streamDatabase, String history, boolean isAofBase) {
    public static final DumpMetadata NONE = new DumpMetadata("", 0, 0, "", false);
}
