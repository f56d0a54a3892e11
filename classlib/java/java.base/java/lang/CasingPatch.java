package java.lang;

import java.util.Locale;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;

/** Keeps break iterators and normalisation tables out of {@code toLowerCase}. */
@Patch("java/lang/ConditionalSpecialCasing")
final class CasingPatch {
    private static final int ABOVE = 230;
    private static final int BELOW = 220;

    private CasingPatch() {}

    @Shadow
    private static native boolean isCased(int point);

    private static boolean isFinalCased(String text, int index, Locale locale) {
        return wordHasCased(text, index, -1) && !wordHasCased(text, index, 1);
    }

    @Added
    private static boolean wordHasCased(String text, int index, int step) {
        for (int at = index + step; at >= 0 && at < text.length(); at += step) {
            char letter = text.charAt(at);
            if (isCased(letter)) {
                return true;
            }
            if (!Character.isLetterOrDigit(letter) && combiningClass(letter) == 0 && "'-_.".indexOf(letter) < 0) {
                break;
            }
            if ("'-_.".indexOf(letter) >= 0 && at != index + step && !Character.isLetter(text.charAt(at - step))) {
                break;
            }
        }
        return false;
    }

    /** The Turkish and Lithuanian rules ask only whether there is an accent, and whether it sits above. */
    @Replaces("sun/text/Normalizer.getCombiningClass")
    static int combiningClass(int point) {
        if (Character.getType(point) != Character.NON_SPACING_MARK) {
            return 0;
        }
        return point <= 0x314 || point >= 0x33D && point <= 0x344 ? ABOVE : BELOW;
    }
}
