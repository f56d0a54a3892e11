// stress: no
import java.awt.font.TextAttribute;
import java.net.*;
import java.nio.charset.*;
import java.security.SecureRandom;
import java.text.*;
import java.util.*;
import java.util.random.*;

/** Charsets, characters and generators that are found by name. */
public class NamedThings {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    public static void main(String[] args) {
        for (String name : List.of("KOI8-R", "sjis", "Cp037", "ISO-2022-JP", "x-ISCII91", "text/plain; charset=GBK".split("=")[1], "no-such")) {
            show(name, () -> {
                Charset charset = Charset.forName(name);
                byte[] bytes = "a\u0416\u65e5".getBytes(name);
                return charset + " " + new TreeSet<>(charset.aliases()) + " " + HexFormat.of().formatHex(bytes) + " " + new String(bytes, charset);
            });
        }
        show("detected", () -> new String(new byte[] {(byte) 0xc6, (byte) 0xfc}, "JISAutoDetect"));
        show("one each", () -> Charset.forName("SJIS") == Charset.forName("Shift_JIS"));
        show("characters", () -> Character.getName(0x1F426) + " " + Character.codePointOf("snowman") + " " + "\u00e9".matches("\\N{LATIN SMALL LETTER E WITH ACUTE}"));
        show("bidi", () -> {
            AttributedString text = new AttributedString("abc \u05d0\u05d1 12");
            text.addAttribute(TextAttribute.RUN_DIRECTION, TextAttribute.RUN_DIRECTION_RTL);
            Bidi bidi = new Bidi(text.getIterator());
            return bidi.getBaseLevel() + " " + bidi.getRunCount() + " " + bidi.getLevelAt(0);
        });
        RandomGeneratorFactory.all().sorted(Comparator.comparing(RandomGeneratorFactory::name)).forEach(factory -> show(factory.name(), () ->
                List.of(factory.group(), factory.stateBits(), factory.equidistribution(), factory.period().hashCode(), factory.isSplittable(),
                        factory.isLeapable(), factory.isStochastic() ? 0 : factory.create(7).nextLong())));
        show("bytes as a seed", () -> RandomGeneratorFactory.of("L64X128MixRandom").create(new byte[] {1, 2}).nextInt());
        show("bytes that fail", () -> RandomGeneratorFactory.of("L128X256MixRandom").create(new byte[] {1, 2}).nextInt(1));
        show("default", () -> RandomGenerator.getDefault().getClass().getSimpleName());
        show("unknown", () -> RandomGenerator.of("Dice"));
        show("wrong kind", () -> RandomGenerator.JumpableGenerator.of("Random"));
        show("seeded", () -> {
            SecureRandom random = SecureRandom.getInstance("SHA1PRNG");
            random.setSeed(42);
            return random.nextLong() + " " + random.nextInt(100) + " " + random.getAlgorithm();
        });
        show("addresses", () -> InetAddress.getByName("192.0.2.1") + " " + InetAddress.getByName("::1").isLoopbackAddress() + " " + InetAddress.getByName("localhost").isLoopbackAddress());
        show("setting", () -> java.security.Security.getProperty("keystore.type"));
    }
}
