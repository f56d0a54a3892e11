// jars: commons-lang3
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.TimeZone;
import org.apache.commons.lang3.*;
import org.apache.commons.lang3.builder.*;
import org.apache.commons.lang3.concurrent.LazyInitializer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.commons.lang3.math.*;
import org.apache.commons.lang3.mutable.MutableInt;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.commons.lang3.time.*;
import org.apache.commons.lang3.tuple.*;

public class CommonsLang {
    enum Day { MONDAY, TUESDAY, FRIDAY }

    static class Point {
        private final int x;
        private final double[] weights = {1.5, 2};
        private String label = "p";

        Point(int x) { this.x = x; }
    }

    static void show(Object... values) {
        System.out.println(StringUtils.join(values, " | "));
    }

    public static void main(String[] args) throws Exception {
        String text = "  Cr\u00e8me br\u00fbl\u00e9e for   everyone ";
        show(StringUtils.stripAccents(StringUtils.normalizeSpace(text)), StringUtils.abbreviate(text.trim(), 10),
                StringUtils.center("x", 5, '*'), StringUtils.swapCase("Rook"), StringUtils.countMatches(text, 'e'),
                Arrays.toString(StringUtils.splitByCharacterTypeCamelCase("parseHTTP2Header")),
                StringUtils.difference("abcd", "abxy"), StringUtils.substringBetween("<b>x</b>", "<b>", "</b>"),
                RegExUtils.replaceAll("a1b22", "\\d+", "#"), CharSetUtils.squeeze("bookkeeper", "a-z"));
        int[] numbers = ArrayUtils.addAll(new int[] {3, 1}, 4, 1, 5);
        ArrayUtils.reverse(numbers);
        show(ArrayUtils.toString(ArrayUtils.removeElements(numbers, 1, 4)), ArrayUtils.toString(ArrayUtils.toObject(numbers)),
                ArrayUtils.toString(ArrayUtils.insert(1, new String[] {"a", "c"}, "b")), ArrayUtils.isSorted(numbers),
                ArrayUtils.toString(ArrayUtils.add((Day[]) null, Day.FRIDAY)), ArrayUtils.toString(ArrayUtils.remove(new long[] {1, 2}, 0)));
        show(NumberUtils.createNumber("0x1F"), NumberUtils.createNumber("1.5e400"), NumberUtils.isCreatable("1e"),
                Fraction.getFraction("1 2/3").multiplyBy(Fraction.getFraction(.75)), Range.between(1, 9).fit(12),
                BooleanUtils.toBoolean("yes"), Conversion.intToHex(0xbeef, 0, "", 0, 4), new BitField(0xf0).getValue(0xab));
        show(EnumUtils.getEnumMap(Day.class), EnumUtils.generateBitVector(Day.class, Day.MONDAY, Day.FRIDAY),
                EnumUtils.getEnumIgnoreCase(Day.class, "friday"), ClassUtils.getShortClassName(Point[].class),
                ClassUtils.getAllSuperclasses(Day.class), ClassUtils.isAssignable(int.class, Long.TYPE),
                ClassUtils.getClass("java.lang.String[]"), ClassUtils.primitiveToWrapper(char.class));
        Point point = new Point(3);
        FieldUtils.writeField(point, "label", "q", true);
        show(new ToStringBuilder(point, ToStringStyle.JSON_STYLE).append("x", point.x).append("w", point.weights),
                ToStringBuilder.reflectionToString(point, ToStringStyle.SHORT_PREFIX_STYLE),
                new HashCodeBuilder().append(point.weights).append(text).toHashCode(), HashCodeBuilder.reflectionHashCode(point),
                EqualsBuilder.reflectionEquals(point, new Point(3), "label"), CompareToBuilder.reflectionCompare(point, new Point(4)));
        show(Pair.of("a", 1), ImmutableTriple.of(1, 2L, '3').compareTo(Triple.of(1, 2L, '4')), new MutableInt(4).incrementAndGet(),
                ObjectUtils.median(5, 1, 3), ObjectUtils.firstNonNull(null, "b"), ObjectUtils.clone(numbers).length,
                LocaleUtils.toLocale("en_GB"), SystemUtils.isJavaVersionAtLeast(JavaVersion.JAVA_11),
                RandomStringUtils.random(8, 0, 0, true, true, null, new java.util.Random(1)));
        FastDateFormat format = FastDateFormat.getInstance("EEE d MMM yyyy HH:mm", TimeZone.getTimeZone("UTC"), java.util.Locale.US);
        show(format.format(DateUtils.addHours(new Date(86_400_000L * 365), 30)), format.parse("Sat 2 Jan 1971 06:00").getTime(),
                DurationFormatUtils.formatDurationWords(93_784_000, true, true), StopWatch.createStarted().isStarted());
        show(new LazyInitializer<List<String>>() {
            @Override protected List<String> initialize() { return List.of("lazy"); }
        }.get());
        try {
            Validate.inclusiveBetween(1, 5, 7, "%d is outside", 7);
        } catch (IllegalArgumentException e) {
            show(ExceptionUtils.getRootCauseMessage(new Error(e)), ExceptionUtils.indexOfType(e, RuntimeException.class));
        }
    }
}
