package jdk.internal.util;

import java.util.List;
import rookery.link.Patch;

@Patch("jdk/internal/util/Preconditions")
final class PreconditionsPatch {
    private PreconditionsPatch() {}

    /** The JDK's version would put {@code Formatter} and regular expressions in every image. */
    private static String outOfBoundsMessage(String check, List<? extends Number> numbers) {
        long first = numbers.get(0).longValue();
        long second = numbers.get(1).longValue();
        if (numbers.size() == 2) {
            return "Index " + first + " out of bounds for length " + second;
        }
        String end = check.equals("checkFromIndexSize") ? first + " + " + second : Long.toString(second);
        return "Range [" + first + ", " + end + ") out of bounds for length " + numbers.get(2).longValue();
    }
}
