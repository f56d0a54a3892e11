// stress: no
import java.io.*;
import java.nio.*;
import java.util.*;
import java.util.zip.*;

/** Random uses of a deflater give zlib's very bytes, and damaged streams its very errors. */
public class Deflation {
    static byte[] sample(Random random, int size) {
        byte[] bytes = new byte[size];
        int kind = random.nextInt(5);
        for (int at = 0; at < size; ) {
            if (kind < 3 && at > 0 && random.nextInt(kind * 6 + 2) == 0) {
                int back = 1 + random.nextInt(Math.min(at, 1 << random.nextInt(17)));
                for (int end = Math.min(size, at + random.nextInt(2 << random.nextInt(9))); at < end; at++) {
                    bytes[at] = bytes[at - back];
                }
            } else {
                // The skewed kind makes codes that are too long.
                bytes[at++] = (byte) (kind == 3 ? random.nextInt() : kind == 4 ? Integer.numberOfTrailingZeros(random.nextInt()) : 'a' + random.nextInt(9));
            }
        }
        return bytes;
    }

    static byte[] compress(Random random, Deflater deflater, byte[] text) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        byte[] room = new byte[8 + random.nextInt(1 << random.nextInt(18))];
        boolean meddles = random.nextBoolean();
        for (int at = 0; at < text.length; ) {
            int count = Math.min(text.length - at, random.nextInt(2 << random.nextInt(17)));
            deflater.setInput(text, at, count);
            at += count;
            switch (meddles ? random.nextInt(12) : -1) {
                case 0 -> deflater.setLevel(random.nextInt(10));
                case 1 -> deflater.setStrategy(random.nextInt(3));
                default -> { }
            }
            int flush = meddles && random.nextInt(6) == 0 ? 2 + random.nextInt(2) : 0;
            do {
                packed.write(room, 0, count = deflater.deflate(room, 0, room.length, flush));
            } while (!deflater.needsInput() || count == room.length);
        }
        deflater.finish();
        while (!deflater.finished()) {
            packed.write(room, 0, deflater.deflate(room));
        }
        return packed.toByteArray();
    }

    static String expand(Random random, Inflater inflater, byte[] packed, byte[] dictionary, byte[] text) {
        ByteArrayOutputStream expanded = new ByteArrayOutputStream();
        ByteBuffer room = ByteBuffer.allocateDirect(1 + random.nextInt(1 << random.nextInt(17)));
        ByteBuffer input = ByteBuffer.wrap(Arrays.copyOf(packed, packed.length + 20)).limit(0);
        int piece = 1 + random.nextInt(1 << random.nextInt(16));
        inflater.setInput(input);
        try {
            while (!inflater.finished()) {
                byte[] bytes = new byte[inflater.inflate(room.clear())];
                room.flip().get(bytes);
                expanded.writeBytes(bytes);
                if (inflater.needsDictionary()) {
                    inflater.setDictionary(dictionary);
                } else if (bytes.length == 0 && !inflater.finished()) {
                    if (input.limit() == input.capacity()) {
                        return "cut short";
                    }
                    input.limit(Math.min(input.capacity(), input.limit() + piece));
                }
            }
            return Arrays.equals(expanded.toByteArray(), text) + " " + inflater.getTotalIn() + " " + inflater.getAdler();
        } catch (DataFormatException | IllegalArgumentException e) {
            return e.toString();
        }
    }

    public static void main(String[] args) {
        int rounds = args.length > 0 ? Integer.parseInt(args[0]) : 24;
        for (int round = 0; round < rounds; round++) {
            Random random = new Random(round);
            boolean isLong = args.length > 0 ? round % 3 == 0 : round == 1;
            byte[] text = sample(random, isLong ? 70_000 + random.nextInt(args.length > 0 ? 200_000 : 1) : random.nextInt(2 << round % 12));
            byte[] dictionary = Arrays.copyOf(text, random.nextInt(4) == 0 ? random.nextInt(text.length + 1) : 0);
            boolean raw = random.nextBoolean();
            Deflater deflater = new Deflater(round % 11 - 1, raw);
            if (round % 5 == 4) {
                compress(random, deflater, dictionary);
                deflater.reset();
            }
            if (dictionary.length > 0) {
                deflater.setDictionary(dictionary);
            }
            byte[] packed = compress(random, deflater, text);
            System.out.println(text.length + " to " + packed.length + " " + Arrays.hashCode(packed) + " " + deflater.getAdler());
            Inflater inflater = new Inflater(raw);
            for (int damage = 0; damage < (isLong ? 1 : 4); damage++) {
                inflater.reset();
                if (raw) {
                    inflater.setDictionary(dictionary);
                }
                System.out.println("  " + expand(random, inflater, packed, dictionary, text));
                packed[random.nextInt(Math.min(packed.length, 60))] ^= (byte) (1 << random.nextInt(8));
            }
        }
    }
}
