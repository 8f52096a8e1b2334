package io.baton.server.rdb;

/**
 * What a dump says about itself.
 *
 * @param replicationId the history that the data belongs to, or empty if that is not known
 * @param offset the data's place in that history
 * @param streamDatabase the database that the history has selected there
 */
public record Annotations(String replicationId, long offset, int streamDatabase, boolean isAofBase) {
    public static final Annotations NONE = new Annotations("", 0, 0, false);
}
