package jdk.internal.util;

import jdk.internal.misc.Unsafe;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;

@Patch(value = "jdk/internal/util/ArraysSupport", dropInitializer = true)
final class ArraysSupportPatch {
    @Shadow @Constant static final boolean BIG_ENDIAN = false;
    @Shadow @Constant static final int LOG2_BYTE_BIT_SIZE = 3;
    @Shadow @Constant static final int LOG2_ARRAY_BOOLEAN_INDEX_SCALE = 0;
    @Shadow @Constant static final int LOG2_ARRAY_BYTE_INDEX_SCALE = 0;
    @Shadow @Constant static final int LOG2_ARRAY_CHAR_INDEX_SCALE = 1;
    @Shadow @Constant static final int LOG2_ARRAY_SHORT_INDEX_SCALE = 1;
    @Shadow @Constant static final int LOG2_ARRAY_INT_INDEX_SCALE = 2;
    @Shadow @Constant static final int LOG2_ARRAY_LONG_INDEX_SCALE = 3;
    @Shadow @Constant static final int LOG2_ARRAY_FLOAT_INDEX_SCALE = 2;
    @Shadow @Constant static final int LOG2_ARRAY_DOUBLE_INDEX_SCALE = 3;

    private ArraysSupportPatch() {}

    @Getter("U")
    static Unsafe unsafe() {
        return Unsafe.getUnsafe();
    }
}
