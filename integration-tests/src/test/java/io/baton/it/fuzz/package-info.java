/** Jazzer targets for everything that reads foreign bytes, and the test that runs them. */
package io.baton.it.fuzz;
