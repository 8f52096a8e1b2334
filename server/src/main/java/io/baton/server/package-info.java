/** The program, and each mode as a list of features. It may use every package here, and none uses it. */
package io.baton.server;
