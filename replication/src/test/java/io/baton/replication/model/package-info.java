/** A small server around the real state machines, for the simulated network. */
package io.baton.replication.model;
