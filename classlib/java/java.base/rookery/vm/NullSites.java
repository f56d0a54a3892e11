package rookery.vm;

/** Reads a method's table of what its instructions could not do with null. The builder's {@code null_sites.rs} has the format. */
final class NullSites {
    private int next;

    private NullSites(int address) {
        next = address;
    }

    /** Null if the instruction at this address has no action. */
    static String actionAt(int code) {
        int outermost = Native.positionOf(code);
        for (int caller; (caller = Native.programInt(outermost + Abi.POSITION_CALLER)) != 0; ) {
            outermost = caller;
        }
        int table = Native.programInt(Native.programInt(outermost + Abi.POSITION_SOURCE) + Abi.SOURCE_ACTION);
        NullSites sites = new NullSites(table);
        for (int end = 0, length; table != 0 && (length = sites.number()) != 0; ) {
            end += sites.number() + length;
            int text = table - sites.number();
            if (end - length <= code && code < end) {
                return new NullSites(text).text();
            }
        }
        return null;
    }

    private String text() {
        StringBuilder text = new StringBuilder("Cannot ");
        for (int left = number(); left > 0; left--) {
            text.append((char) number());
        }
        return text.toString();
    }

    private int number() {
        for (int value = 0, shift = 0; ; shift += 7) {
            int piece = Native.programInt(next & ~3) >> Byte.SIZE * (next++ & 3);
            value |= (piece & 0x7F) << shift;
            if ((piece & 0x80) == 0) {
                return value;
            }
        }
    }
}
