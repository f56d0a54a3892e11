package rookery.zip;

/** The bytes around the place that compression has come to, with chains through those that start alike. */
final class Window {
    static final int HALF = Format.WINDOW;
    static final int SIZE = 2 * HALF;
    /** A match is looked for only with this many bytes ahead, unless no more are to come. */
    static final int AMPLE = Format.LONGEST_MATCH + Format.SHORTEST_MATCH + 1;
    static final int FARTHEST = HALF - AMPLE;

    final byte[] bytes = new byte[SIZE];
    /** The latest place with each hash, and for each place the one before. 0 ends a chain. */
    private char[] latest = new char[HALF];
    private final char[] earlier = new char[HALF];

    int at;
    int ahead;
    /** Where the bytes start that no block holds yet. */
    int blockStart;
    /** How many places before {@link #at} are in no chain, for want of the bytes after them. */
    int unchained;
    /** Where the last match was found. */
    int found;
    boolean sums;
    int adler;

    void clear() {
        forget();
        at = ahead = blockStart = unchained = 0;
    }

    void forget() {
        latest = new char[HALF];
    }

    /** Puts a place at the head of its chain, and returns the one before. */
    int chain(int place) {
        int hash = ((bytes[place] & 0xFF) << 10 ^ (bytes[place + 1] & 0xFF) << 5 ^ bytes[place + 2] & 0xFF) & HALF - 1;
        char before = earlier[place & HALF - 1] = latest[hash];
        latest[hash] = (char) place;
        return before;
    }

    void take(Span in, byte[] into, int offset, int count) {
        System.arraycopy(in.bytes, in.at, into, offset, count);
        in.at += count;
        adler = sums ? Adler.update(adler, into, offset, count) : adler;
    }

    void fill(Span in) {
        do {
            if (at >= HALF + FARTHEST) {
                slideBytes();
                slideChains();
            }
            int count = Math.min(in.left(), SIZE - at - ahead);
            if (in.at == in.end) {
                return;
            }
            take(in, bytes, at + ahead, count);
            for (ahead += count; unchained > 0 && ahead + unchained >= Format.SHORTEST_MATCH; unchained--) {
                chain(at - unchained);
            }
        } while (ahead < AMPLE && in.at < in.end);
    }

    void slideBytes() {
        System.arraycopy(bytes, HALF, bytes, 0, at + ahead - HALF);
        at -= HALF;
        blockStart -= HALF;
        found -= HALF;
        unchained = Math.min(unchained, at);
    }

    void slideChains() {
        char[] heads = latest;
        char[] links = earlier;
        for (int i = 0; i < HALF; i++) {
            heads[i] = (char) Math.max(0, heads[i] - HALF);
            links[i] = (char) Math.max(0, links[i] - HALF);
        }
    }

    /** The longest match above {@code best} among the first places of a chain, stopping at one that is enough. */
    int longestMatch(int candidate, int best, int tries, int enough) {
        byte[] text = bytes;
        int here = at;
        int most = Math.min(ahead, Format.LONGEST_MATCH);
        if (best >= most) {
            return most;
        }
        int oldest = Math.max(0, here - FARTHEST);
        do {
            if (text[candidate + best] == text[here + best] && text[candidate + best - 1] == text[here + best - 1]) {
                int length = 0;
                while (length < most && text[candidate + length] == text[here + length]) {
                    length++;
                }
                if (length > best && length >= Format.SHORTEST_MATCH) {
                    found = candidate;
                    best = length;
                    if (length >= enough || length == most) {
                        break;
                    }
                }
            }
        } while ((candidate = earlier[candidate & HALF - 1]) > oldest && --tries != 0);
        return best;
    }
}
