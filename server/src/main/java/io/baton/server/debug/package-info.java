/** {@code DEBUG}, for test suites and operators. It may use any other feature, and none uses it. */
package io.baton.server.debug;
