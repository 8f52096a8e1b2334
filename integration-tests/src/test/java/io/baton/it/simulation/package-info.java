/** The real replication and Sentinel code together, with clients, on the simulated network. */
package io.baton.it.simulation;
