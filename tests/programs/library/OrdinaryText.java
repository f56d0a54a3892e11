// The ordinary use of what the manual lists for java.text and java.time.
// stress: no
import java.text.*;
import java.time.*;
import java.time.chrono.*;
import java.time.format.*;
import java.time.temporal.*;
import java.util.*;
import java.util.concurrent.Callable;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class OrdinaryText {
    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("numbers", () -> NumberFormat.getInstance().format(1234567.891) + " " + new DecimalFormat("0.0E0").format(1500) + " " + NumberFormat.getInstance().parse("1,5.5"));
        show("money", () -> NumberFormat.getCurrencyInstance(Locale.US).format(-9.5) + " " + NumberFormat.getPercentInstance().format(0.256));
        show("compact numbers", () -> NumberFormat.getCompactNumberInstance(Locale.US, NumberFormat.Style.LONG).format(2_500_000));
        show("dates", () -> new SimpleDateFormat("EEE d MMM yyyy HH:mm zzz").format(new Date(0)) + " " + new SimpleDateFormat("yyyy-MM-dd z").parse("2020-02-29 PST").getTime());
        show("date styles", () -> DateFormat.getDateTimeInstance(DateFormat.FULL, DateFormat.SHORT).format(new Date(86_400_000)));
        show("choices", () -> new ChoiceFormat("0#none|1#one|1<many").format(2));
        show("messages", () -> MessageFormat.format("{0} of {1,number,integer} on {2,date,short}", "one", 1234, new Date(0)));
        show("Collator", () -> Collator.getInstance().compare("\u00e9clair", "Ezra"));
        show("Normalizer", () -> Normalizer.normalize("\u00e9", Normalizer.Form.NFD).length() + " " + Normalizer.normalize("\ufb01", Normalizer.Form.NFKC));
        show("BreakIterator", () -> {
            List<Integer> ends = new ArrayList<>();
            for (BreakIterator breaks : List.of(BreakIterator.getWordInstance(), BreakIterator.getSentenceInstance(),
                    BreakIterator.getLineInstance(), BreakIterator.getCharacterInstance())) {
                breaks.setText("One two. Three.");
                ends.add(breaks.next());
            }
            return ends;
        });
        show("Bidi", () -> new Bidi("abc \u05d0\u05d1", Bidi.DIRECTION_DEFAULT_LEFT_TO_RIGHT).getRunCount());
        show("local dates", () -> LocalDate.parse("2024-02-29").plusYears(1).with(TemporalAdjusters.next(DayOfWeek.MONDAY)) + " " + Period.ofDays(9) + Duration.ofMillis(61_500));
        show("the clock", () -> LocalDateTime.now().getYear() > 2000 && Instant.now().isAfter(Instant.EPOCH));
        show("zones", () -> Instant.EPOCH.plus(20_000, ChronoUnit.DAYS).atZone(ZoneId.of("Europe/Athens")) + " " + ZoneId.getAvailableZoneIds().contains("Asia/Tokyo"));
        show("patterns", () -> DateTimeFormatter.ofPattern("EEEE, MMMM d, QQQ h a zzzz").format(Instant.EPOCH.atZone(ZoneId.of("America/New_York"))));
        show("styles", () -> DateTimeFormatter.ofLocalizedDateTime(FormatStyle.MEDIUM).format(LocalDateTime.of(2020, 1, 2, 3, 4)));
        show("parsing", () -> ZonedDateTime.parse("Tue, 3 Jun 2008 11:05:30 GMT", DateTimeFormatter.RFC_1123_DATE_TIME));
        show("weeks", () -> LocalDate.of(2021, 1, 3).get(WeekFields.of(Locale.US).weekOfYear()) + " " + LocalDate.of(2021, 1, 3).get(IsoFields.WEEK_BASED_YEAR));
        show("calendars", () -> JapaneseDate.of(2020, 5, 1) + " " + MinguoDate.of(100, 1, 1) + " " + ThaiBuddhistDate.from(LocalDate.EPOCH));
        show("calendars by name", () -> Chronology.of("Japanese").date(LocalDate.EPOCH) + " " + Chronology.of("roc"));
        show("Calendar", () -> {
            Calendar calendar = Calendar.getInstance(TimeZone.getTimeZone("Asia/Kolkata"));
            calendar.setTimeInMillis(0);
            calendar.add(Calendar.MONTH, 14);
            return calendar.getTime() + " " + calendar.get(Calendar.WEEK_OF_YEAR) + " " + calendar.getDisplayName(Calendar.MONTH, Calendar.LONG, Locale.US);
        });
        show("times in formats", () -> String.format("%tF %<tA %<tb", LocalDate.EPOCH));
        show("names", () -> Locale.GERMANY.getDisplayName() + " " + Currency.getInstance("JPY").getDisplayName() + " " + TimeZone.getTimeZone("CET").getDisplayName());
    }
}
