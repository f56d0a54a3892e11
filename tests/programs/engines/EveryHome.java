import java.util.Arrays;

/** The same loops over objects and arrays that are here, on another core, in the image, and of awkward lengths. */
public class EveryHome {
    static final int[] LENGTHS = {0, 1, 61, 62, 63, 123, 124, 125, 252, 496, 497, 1500};

    static final class Mixed {
        final int fixed;
        final Mixed next;
        long wide;
        short narrow;
        Object any;

        Mixed(int fixed, Mixed next) {
            this.fixed = fixed;
            this.next = next;
        }
    }

    record Bundle(byte[] bytes, char[] chars, int[] ints, long[] longs, Number[] boxes, Mixed chain) {
        static Bundle of(int length) {
            Mixed chain = null;
            for (int i = 0; i < length % 20; i++) chain = new Mixed(i, chain);
            return new Bundle(new byte[length], new char[length], new int[length], new long[length], new Number[length], chain);
        }
    }

    static long visit(Bundle all, int salt) {
        byte[] bytes = all.bytes;
        char[] chars = all.chars;
        int[] ints = all.ints;
        long[] longs = all.longs;
        long sum = 0;
        for (int i = 0; i < ints.length; i++) {
            bytes[i] += (byte) (i * salt);
            chars[i] += (char) (bytes[i] * 3);
            ints[i] += chars[i] + (i > 0 ? ints[i - 1] : salt);
            longs[i] += (long) ints[i] * salt << 20;
        }
        for (int i = ints.length - 1; i >= 0; i -= 3) sum = sum * 31 + longs[i] + bytes[i];
        for (int i = 0; i < ints.length; i++) ints[i * 611 % ints.length] ^= chars[i * 127 % ints.length];
        for (int i = 0; i < ints.length; i += 7) all.boxes[i] = i % 2 == 0 ? (Number) (ints[i] % 300) : (Number) longs[i];
        for (Number box : all.boxes) sum += box instanceof Integer small ? small : box == null ? 1 : box.hashCode();
        for (Mixed link = all.chain; link != null; link = link.next) {
            if (link.fixed % 3 == salt % 3) link.wide += link.narrow++ + sum;
            link.any = link.fixed % 2 == 0 ? "text" : new int[] {salt};
            sum += link.wide + (link.any instanceof int[] one ? one[0] : ((String) link.any).charAt(link.fixed % 4));
        }
        return sum + overrun(ints, 1) + overrun(ints, -1) + misfit(all.boxes) + copies(bytes, ints) + Arrays.hashCode(ints);
    }

    /** The check of bounds must hold at both ends of whatever part of the array is at hand. */
    static long overrun(int[] values, int step) {
        long sum = 0;
        int i = values.length / 2;
        try {
            for (; ; i += step) sum += values[i]++;
        } catch (ArrayIndexOutOfBoundsException end) {
            return sum + i;
        }
    }

    static int misfit(Object[] boxes) {
        int refused = 0;
        for (Object value : new Object[] {"text", new StringBuilder(), 5, null, boxes}) {
            try {
                if (boxes.length > 1) boxes[1] = value;
            } catch (ArrayStoreException wrong) {
                refused++;
            }
        }
        return refused;
    }

    static int copies(byte[] bytes, int[] ints) {
        for (int count : new int[] {0, 1, 4, 31, 32, 33, 127, 128, 132, 600}) {
            for (int from = 0; from < 5 && count + 4 <= ints.length; from += 2) {
                System.arraycopy(bytes, from, bytes, 3 - from % 3, count);
                System.arraycopy(bytes, 4, bytes, from * 2 % 8, count);
                System.arraycopy(ints, from, ints, 1, count);
            }
        }
        return Arrays.hashCode(bytes.clone()) + new StringBuilder("in ").append("the image").append(bytes.length).toString().hashCode();
    }

    public static void main(String[] args) throws InterruptedException {
        for (int length : LENGTHS) {
            Bundle all = Bundle.of(length);
            long[] sums = {visit(all, 1), 0, 0};
            Thread other = new Thread(() -> sums[1] = visit(all, 2) + visit(all, 3));
            other.start();
            other.join();
            sums[2] = visit(all, 4);
            System.out.println(length + " " + Arrays.toString(sums));
        }
    }
}
