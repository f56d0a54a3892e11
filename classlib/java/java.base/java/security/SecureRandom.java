package java.security;

import java.util.Random;
import rookery.link.Unsupported;

/** A board has no entropy. Libraries make one of these just in case, so only drawing from it throws. */
@SuppressWarnings("serial")
public class SecureRandom extends Random {
    private static final String LACKING = "secure random numbers, since a board has no source of entropy";

    public SecureRandom() {
        super(0);
    }

    @Override
    @Unsupported(LACKING)
    protected final native int next(int bits);

    @Override
    @Unsupported(LACKING)
    public native void nextBytes(byte[] bytes);
}
