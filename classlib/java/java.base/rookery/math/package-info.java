/**
 * The functions that {@code StrictMath} leaves to C. It specifies fdlibm's results to the bit, so the ranges, the
 * coefficients and the order of operations here are fixed: algebra that looks harmless changes the rounding.
 */
package rookery.math;
