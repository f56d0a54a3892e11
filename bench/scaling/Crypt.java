import java.util.Arrays;

/** Encrypts with IDEA, meets at a barrier, and decrypts. Arguments: threads, 8-byte blocks. */
public class Crypt {
    static final int ROUNDS = 8;
    static final int SUBKEYS = 6 * ROUNDS + 4;
    static final int MODULUS = 0x10001;

    public static void main(String[] args) throws InterruptedException {
        Team team = new Team(Integer.parseInt(args[0]));
        int blocks = Integer.parseInt(args[1]);
        int[] forward = expand(0x0001_0002_0003_0004L, 0x0005_0006_0007_0008L);
        int[] backward = invert(forward);
        byte[] plain = new byte[8 * blocks];
        byte[] secret = new byte[plain.length];
        byte[] restored = new byte[plain.length];
        for (int i = 0; i < plain.length; i++) plain[i] = (byte) (i * 31 >> 3);
        // The first block and the key are the cipher's published test vector.
        System.arraycopy(new byte[] {0, 0, 0, 1, 0, 2, 0, 3}, 0, plain, 0, 8);

        long time = team.time(member -> {
            int from = team.first(member, blocks);
            int to = team.first(member + 1, blocks);
            apply(forward, plain, secret, from, to);
            team.meet();
            apply(backward, secret, restored, from, to);
        });

        long sample = 0;
        for (int i = 0; i < secret.length; i += 61) sample = sample * 31 + secret[i];
        boolean matchesVector = word(secret, 0) == 0x11FB && word(secret, 6) == 0x6DE5;
        Team.report(time, sample, matchesVector && Arrays.equals(plain, restored));
    }

    static void apply(int[] key, byte[] in, byte[] out, int fromBlock, int toBlock) {
        for (int at = 8 * fromBlock; at < 8 * toBlock; at += 8) {
            int a = word(in, at);
            int b = word(in, at + 2);
            int c = word(in, at + 4);
            int d = word(in, at + 6);
            for (int k = 0; k < 6 * ROUNDS; k += 6) {
                a = multiply(a, key[k]);
                b = b + key[k + 1] & 0xFFFF;
                c = c + key[k + 2] & 0xFFFF;
                d = multiply(d, key[k + 3]);
                int left = multiply(a ^ c, key[k + 4]);
                int right = multiply((b ^ d) + left & 0xFFFF, key[k + 5]);
                left = left + right & 0xFFFF;
                a ^= right;
                d ^= left;
                int crossed = b ^ left;
                b = c ^ right;
                c = crossed;
            }
            setWord(out, at, multiply(a, key[SUBKEYS - 4]));
            setWord(out, at + 2, c + key[SUBKEYS - 3]);
            setWord(out, at + 4, b + key[SUBKEYS - 2]);
            setWord(out, at + 6, multiply(d, key[SUBKEYS - 1]));
        }
    }

    /** The product modulo 2^16 + 1, where 0 stands for 2^16. */
    static int multiply(int x, int y) {
        int product = x * y;
        if (product == 0) return 1 - x - y & 0xFFFF;
        int difference = (product & 0xFFFF) - (product >>> 16);
        return difference + (difference >>> 31) & 0xFFFF;
    }

    static int[] expand(long high, long low) {
        int[] key = new int[SUBKEYS];
        for (int i = 0; i < SUBKEYS; i++) {
            key[i] = (int) ((i % 8 < 4 ? high : low) >>> 48 - 16 * (i % 4)) & 0xFFFF;
            if (i % 8 == 7) {
                long carried = high >>> 39;
                high = high << 25 | low >>> 39;
                low = low << 25 | carried;
            }
        }
        return key;
    }

    static int[] invert(int[] key) {
        int[] inverse = new int[SUBKEYS];
        for (int round = 0; round <= ROUNDS; round++) {
            int to = 6 * round;
            int from = 6 * (ROUNDS - round);
            int crossed = round == 0 || round == ROUNDS ? 0 : 1;
            inverse[to] = reciprocal(key[from]);
            inverse[to + 1] = -key[from + 1 + crossed] & 0xFFFF;
            inverse[to + 2] = -key[from + 2 - crossed] & 0xFFFF;
            inverse[to + 3] = reciprocal(key[from + 3]);
            if (round < ROUNDS) System.arraycopy(key, from - 2, inverse, to + 4, 2);
        }
        return inverse;
    }

    /** By Fermat's little theorem, since the modulus is prime. */
    static int reciprocal(int x) {
        int power = 1;
        for (int exponent = MODULUS - 2; exponent != 0; exponent >>= 1, x = multiply(x, x)) {
            if ((exponent & 1) != 0) power = multiply(power, x);
        }
        return power;
    }

    static int word(byte[] bytes, int at) {
        return (bytes[at] & 0xFF) << 8 | bytes[at + 1] & 0xFF;
    }

    static void setWord(byte[] bytes, int at, int word) {
        bytes[at] = (byte) (word >> 8);
        bytes[at + 1] = (byte) word;
    }
}
