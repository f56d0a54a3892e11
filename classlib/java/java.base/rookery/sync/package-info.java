/**
 * What the overlays of {@code java.util.concurrent} are built from. An atomic costs a message here, so they count
 * with additions, which never retry, and wake their waiters with one message instead of in a chain.
 */
package rookery.sync;
