// stress: no
import java.text.*;
import java.time.*;
import java.time.chrono.*;
import java.time.format.*;
import java.time.temporal.*;
import java.util.*;

/** Locales that the program names, by constants, by tags and in parts. */
public class NamedLocales {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    public static void main(String[] args) {
        List<Locale> locales = new ArrayList<>(List.of(Locale.GERMANY, Locale.UK, Locale.TAIWAN, new Locale("sv"), new Locale("xx", "YY")));
        for (String tag : "de-CH ar-EG es-MX nb-NO ja-JP-u-ca-japanese".split(" ")) {
            locales.add(Locale.forLanguageTag(tag));
        }
        ZonedDateTime time = ZonedDateTime.of(2020, 5, 4, 15, 6, 7, 0, ZoneOffset.UTC);
        for (Locale locale : locales) {
            show(locale.toLanguageTag(), () -> locale.getDisplayName(locale) + " " + locale.getDisplayName());
            show("  printf", () -> String.format(locale, "%,.2f %05d %e %tB", 1234567.5, 42, 0.5, time));
            show("  numbers", () -> NumberFormat.getCurrencyInstance(locale).format(-1234.5) + " " + NumberFormat.getPercentInstance(locale).format(0.25));
            show("  time", () -> time.format(DateTimeFormatter.ofLocalizedDateTime(FormatStyle.FULL, FormatStyle.SHORT).withLocale(locale)));
            show("  date", () -> DateFormat.getDateInstance(DateFormat.LONG, locale).format(Date.from(time.toInstant())));
            show("  week", () -> WeekFields.of(locale) + " " + Collator.getInstance(locale).compare("\u00e4", "z"));
        }
        show("scanner", () -> new Scanner("1.234,5").useLocale(Locale.GERMANY).nextDouble());
        show("zone", () -> TimeZone.getTimeZone("Europe/Berlin").getDisplayName(true, TimeZone.LONG, Locale.GERMANY));
        show("listed", () -> List.of(Locale.getAvailableLocales()).contains(Locale.GERMANY));
        show("Hijrah", () -> Chronology.of("islamic-umalqura").date(time));
        Locale.setDefault(Locale.GERMANY);
        show("default", () -> MessageFormat.format("{0} {1,number,currency}", 1.5, 2) + String.format(" %.1f", 0.5));
    }
}
