/** Dumps, the append-only file and the process's end, with real processes and Redis at either end of each file. */
package io.baton.it.persistence;
