/**
 * The one RESP client by which a node sends commands to another: for sentinels, replication and {@code MIGRATE}. Uses
 * {@code protocol} and the interfaces of {@code platform}.
 */
package io.baton.platform.client;
