package sun.invoke;

import rookery.link.Since;

/** Marks the proxies of method handles, by the name that it has in earlier releases. The builder looks for it. */
@Since(25)
public interface WrapperInstance {}
